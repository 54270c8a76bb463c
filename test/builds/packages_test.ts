import { assertEquals } from "@std/assert";
import { onAndAfterTag, shells } from "../support/builds.ts";
import { recipe } from "../support/docs.ts";
import { Repo } from "../support/repo.ts";

const VERSIONS = ["1.2.0", "1.3.0~pre.1+gH"];
const WHO = "Test <test@example.com>";
const DEBIAN = {
  "source/format": "3.0 (quilt)\n",
  changelog:
    `app (0.0.0-1) unstable; urgency=medium\n\n  * Build.\n\n -- ${WHO}  Tue, 14 Nov 2023 22:13:20 +0000\n`,
  control:
    `Source: app\nSection: misc\nPriority: optional\nMaintainer: ${WHO}\nRules-Requires-Root: no

Package: app\nArchitecture: all\nDescription: app\n`,
  rules: `#!/usr/bin/make -f
build build-arch build-indep:
clean:
\trm -rf debian/tmp debian/files
binary binary-arch binary-indep:
\tmkdir -p debian/tmp/DEBIAN && dpkg-gencontrol && dpkg-deb --root-owner-group -b debian/tmp ..
`,
};

Deno.test("Debian, from the tarball and from a packaging repository", async () => {
  const { "tarball.sh": tarball, "package.sh": build } = await recipe("Debian");
  await using repo = await Repo.create();
  await repo.write("README", "app\n");
  const { sh } = await shells(repo);
  await onAndAfterTag(repo, VERSIONS, async (version) => {
    await sh(repo, `${tarball}${tarball}tar xf '../app_${version}.orig.tar.xz' -C ..`);
    const source = new Repo(repo.at(`../app-${version}`));
    for (const [name, text] of Object.entries(DEBIAN)) await source.write(`debian/${name}`, text);
    const built = async () => {
      await sh(source, `chmod +x debian/rules\n${build}`);
      return sh(source, "dpkg-deb -f ../app_*.deb Version; rm ../app_*.deb");
    };
    assertEquals(await built(), `${version}-1`);
    await source.git("init");
    await source.release("upstream/imported");
    assertEquals(await built(), `${version}-1`);
  });
});

Deno.test("rpm, whose %autosetup -S git makes a repository of the archive", async () => {
  const { "build.sh": build, ...files } = await recipe("rpm");
  files["app.spec"] += `Summary: app\nLicense: MIT\nBuildArch: noarch\n%description\napp
%prep\n%autosetup -S git
%build\ntest -z "$ASK" || test "$(git-vsn --strict --format rpm)" = '%{version}'
%files\n`;
  await using repo = await Repo.create();
  await repo.writeAll(files);
  const { sh, withoutGitVsn } = await shells(repo);
  const built = () =>
    sh(repo, "rpm -qp --qf '%{version}' ~/rpmbuild/RPMS/*/*.rpm; rm -r ~/rpmbuild/RPMS");
  await onAndAfterTag(repo, VERSIONS, async (version) => {
    for (const _ of ["once", "twice"]) {
      await sh(repo, `export ASK=1\n${build}`);
      assertEquals(await built(), version);
    }
    await withoutGitVsn(repo, `rpmbuild -tb 'app-${version}.tar.gz'`);
    assertEquals(await built(), version);
  });
});
