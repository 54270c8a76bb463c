// Sets the top-level "version" of a JSON manifest, which may have comments and trailing commas.

interface Token {
  text: string;
  start: number;
  end: number;
}

const BOM = "\xef\xbb\xbf";

/** Throws a `SyntaxError` unless `content` is an object whose version, if any, is a plain value. */
export function setManifestVersion(content: string, version: string): string {
  const tokens = tokenize(content);
  checkSyntax(tokens);
  const literal = JSON.stringify(version);
  const values: Token[] = [];
  let depth = 0;
  tokens.forEach(({ text }, i) => {
    if (text === "{" || text === "[") depth++;
    else if (text === "}" || text === "]") depth--;
    else if (text === ":" && depth === 1 && JSON.parse(tokens[i - 1].text) === "version") {
      values.push(tokens[i + 1]);
    }
  });
  if (values.length > 1) throw new SyntaxError('it has more than one "version"');
  if (values.length === 0) return insert(content, tokens, `"version": ${literal}`);
  const [{ text, start, end }] = values;
  if (text === "{" || text === "[") throw new SyntaxError('its "version" is not a string');
  return content.slice(0, start) + literal + content.slice(end);
}

/** Adds a first member, set off in the way that the present first one is. */
function insert(content: string, [open, first]: Token[], member: string): string {
  const gap = content.slice(open.end, first.start);
  const newline = content.includes("\r\n") ? "\r\n" : "\n";
  const indent = /^[ \t]*/.exec(gap.slice(gap.lastIndexOf("\n") + 1))![0];
  const added = first.text === "}"
    ? member
    : `${gap.includes("\n") ? newline : ""}${indent}${member},`;
  return content.slice(0, open.end) + added + content.slice(open.end);
}

function tokenize(content: string): Token[] {
  // Comments and space, or else a token: a string, a word or a single character.
  const pattern =
    /[ \t\r\n]+|\/\/.*|\/\*[^]*?\*\/|("[^"\\\n]*(?:\\.[^"\\\n]*)*"|[\w.+-]+|[{}[\]:,])/y;
  const tokens: Token[] = [];
  for (let start = content.startsWith(BOM) ? BOM.length : 0; start < content.length;) {
    pattern.lastIndex = start;
    const match = pattern.exec(content);
    if (!match) throw notJson(content, start);
    if (match[1]) tokens.push({ text: match[1], start, end: pattern.lastIndex });
    start = pattern.lastIndex;
  }
  return tokens;
}

function checkSyntax(tokens: Token[]): void {
  if (tokens[0]?.text !== "{") throw new SyntaxError("it is not a JSON object");
  const isTrailingComma = (text: string, i: number): boolean =>
    text === "," && /^[}\]]$/.test(tokens[i + 1]?.text) && !/^[{[]$/.test(tokens[i - 1].text);
  try {
    JSON.parse(tokens.map(({ text }, i) => isTrailingComma(text, i) ? "" : text).join(" "));
  } catch {
    throw new SyntaxError("it is not valid JSON");
  }
}

function notJson(content: string, at: number): SyntaxError {
  const line = content.slice(0, at).split("\n").length;
  return new SyntaxError(`it is not valid JSON in UTF-8 (line ${line})`);
}
