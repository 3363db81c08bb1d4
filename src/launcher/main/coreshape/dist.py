"""Builds a wheel and an archive for each platform, in target/dist."""

import argparse
import os
import re
import shutil
import sys
import zipfile
from importlib import metadata
from pathlib import Path

from coreshape import library
from coreshape.places import LITTER, ROOT, copy_project
from coreshape.system import run

# Each platform by JavaCPP's name, and by pip's with the oldest system that its natives allow.
TAGS = {
    "linux-x86_64": "manylinux_2_29_x86_64",
    "linux-arm64": "manylinux_2_29_aarch64",
    "macosx-x86_64": "macosx_12_0_x86_64",
    "macosx-arm64": "macosx_14_0_arm64",
    "windows-x86_64": "win_amd64",
}
WORK = ROOT / "target/wheel"
# The files that nothing loads, for the jars in which they take over 10 MB.
UNUSED = {
    "openblas-*-windows-*.jar": r"\.(obj|lib|exp)$",  # Left over from its build.
    "icu4j-*.jar": r"^com/ibm/icu/impl/data/",  # Locales. Tablesaw only has it guess encodings.
}


def drop(unused: str, jar: Path) -> None:
    with zipfile.ZipFile(jar) as old:
        kept = [(e, old.read(e)) for e in old.infolist() if not re.search(unused, e.filename)]
    with zipfile.ZipFile(jar, "w") as new:
        for entry, content in kept:
            new.writestr(entry, content)


def lay_out(platform: str | None) -> dict[str, str]:
    """Builds what a wheel holds beside the Python package: each folder, with its place there."""
    shutil.rmtree(WORK, ignore_errors=True)
    library.choose_jdk()
    library.build(WORK, *([f"-Dnatives={platform}"] if platform else []))
    for jars, unused in UNUSED.items():
        for jar in (WORK / "app/lib").glob(jars):
            drop(unused, jar)
    # JJava comes as a file, since its package would add a kernel "java" that lacks the library.
    (WORK / "app/jjava").mkdir()
    for file in metadata.files("jjava") or []:
        if file.name in ("jjava.jar", "LICENSE", "NOTICE.txt"):
            shutil.copyfile(file.locate(), WORK / "app/jjava" / file.name)
    copy_project(WORK / "home")
    shutil.copytree(ROOT / "notebooks", WORK / "home/notebooks", ignore=LITTER)
    shutil.copyfile(ROOT / "README.md", WORK / "home/README.md")
    return {str(WORK / "home"): "coreshape/home", str(WORK / "app"): "coreshape/home/app"}


def write_archive(platform: str, out: Path) -> None:
    """From the jars of the last wheel, laid out as by `mvn package`."""
    name = next(WORK.glob("app/lib/coreshape-[0-9]*.jar")).stem
    with zipfile.ZipFile(out / f"{name}-{platform}.zip", "w") as archive:
        archive.write(ROOT / "LICENSE", f"{name}/LICENSE")
        for file in sorted([*WORK.glob("app/bin/*"), *WORK.glob("app/lib/*")]):
            archive.write(file, f"{name}/{file.parent.name}/{file.name}")


def main() -> None:
    parser = argparse.ArgumentParser("coreshape dist", description=__doc__)
    parser.add_argument("platforms", nargs="*", help=f"default: {' '.join(TAGS)}")
    platforms = parser.parse_args().platforms or list(TAGS)
    if unknown := [platform for platform in platforms if platform not in TAGS]:
        parser.error(f"there is no platform '{unknown[0]}'; take one of {', '.join(TAGS)}.")
    out = ROOT / "target/dist"
    for platform in platforms:
        os.environ["CORESHAPE_NATIVES"] = platform
        pip = sys.executable, "-m", "pip", "wheel", "--quiet", "--disable-pip-version-check"
        run(*pip, "--no-deps", "--wheel-dir", out, ROOT, otherwise="pip failed; see above.")
        write_archive(platform, out)
        print(*out.glob(f"*-{TAGS[platform]}.whl"), *out.glob(f"*-{platform}.zip"), sep="\n")


if __name__ == "__main__":
    main()
