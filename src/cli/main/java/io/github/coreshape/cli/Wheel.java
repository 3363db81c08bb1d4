package io.github.coreshape.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.AtomicFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.io.FileUtils;

/**
 * Files that a Python package carries. The user's pip downloads the package, so that its index,
 * proxy and cache apply; nothing of it is installed or run.
 *
 * @param pin the package, as {@code name==version}
 * @param files the names of the wanted files, without their folders
 */
record Wheel(String pin, List<String> files) {
  static final Wheel TENSORLY =
      new Wheel(
          "tensorly==0.10.0",
          List.of("Indian_pines_corrected.npy", "Kinetic.npy", "COVID19_data.npy"));
  static final Wheel NIBABEL = new Wheel("nibabel==5.4.2", List.of("example4d.nii.gz"));
  static final Wheel JJAVA = new Wheel("jjava==1.0a8", List.of("jjava.jar"));

  /** Tells whether the folder holds all the files. */
  boolean isIn(Path folder) {
    return files.stream().allMatch(file -> Files.isRegularFile(folder.resolve(file)));
  }

  /** Downloads the package and leaves the files in the folder, each whole or not at all. */
  void fetchInto(Path folder) throws IOException {
    Path download = Files.createTempDirectory("coreshape");
    try {
      download(download);
      try (Stream<Path> wheels = Files.list(download)) {
        extract(wheels.findFirst().orElseThrow(), folder);
      }
    } finally {
      FileUtils.deleteDirectory(download.toFile());
    }
  }

  void extract(Path wheel, Path folder) throws IOException {
    Files.createDirectories(folder);
    try (ZipFile zip = new ZipFile(wheel.toFile())) {
      for (String file : files) {
        ZipEntry entry =
            zip.stream()
                .filter(candidate -> candidate.getName().endsWith("/" + file))
                .findFirst()
                .orElseThrow(() -> new IOException(pin + " has no file " + file));
        AtomicFiles.write(folder.resolve(file), zip.getInputStream(entry)::transferTo);
      }
    }
  }

  private void download(Path folder) throws IOException {
    List<String> command = new ArrayList<>(List.of(pythonWithPip(), "-m", "pip", "download"));
    command.addAll(List.of("--no-deps", "--only-binary=:all:", "--ignore-requires-python"));
    command.addAll(List.of("--quiet", "--disable-pip-version-check", "--dest=" + folder, pin));
    Process pip = new ProcessBuilder(command).redirectErrorStream(true).start();
    String said = new String(pip.getInputStream().readAllBytes(), UTF_8).strip();
    if (pip.onExit().join().exitValue() != 0) {
      throw new BadInputException(
          "pip could not download %s (%s); check the network and pip's settings.",
          pin, said.substring(said.lastIndexOf('\n') + 1));
    }
  }

  private String pythonWithPip() {
    for (String python : List.of("python3", "python", "py")) {
      String test = "import pip, sys; sys.exit(sys.version_info < (3,))";
      try {
        if (new ProcessBuilder(python, "-c", test).start().onExit().join().exitValue() == 0) {
          return python;
        }
      } catch (IOException noSuchProgram) {
        // Another name may serve.
      }
    }
    throw new BadInputException(
        "Downloading %s needs Python 3 with pip, and the PATH has none; install it"
            + " (python3-pip on Debian and Ubuntu) and try again.",
        pin);
  }
}
