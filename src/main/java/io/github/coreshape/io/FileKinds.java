package io.github.coreshape.io;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.array.Hdf5;
import io.github.coreshape.io.array.Matlab;
import io.github.coreshape.io.array.Nifti;
import io.github.coreshape.io.array.Npy;
import io.github.coreshape.io.array.NpyHeader;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.image.Images;
import io.github.coreshape.io.table.SheetForms;
import io.github.coreshape.io.table.TextSheet;
import io.github.coreshape.io.table.Tns;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Knows each format by its first bytes, whatever the file is called, and hands it to its reader.
 */
final class FileKinds {
  private static final String HDF5 = "\u0089HDF\r\n\u001a\n";
  private static final List<String> IMAGES =
      List.of(
          "\u0089PNG",
          "\u00ff\u00d8\u00ff",
          "GIF87a",
          "GIF89a",
          "II*\0",
          "MM\0*",
          "II+\0",
          "MM\0+");

  private FileKinds() {}

  static Tensor read(Path path, ReadOptions options) throws IOException {
    if (Files.isDirectory(path)) {
      return Images.readFolder(path, options);
    }
    Source source = Source.of(path);
    String start = source.start();
    if (start.startsWith(NpyHeader.MAGIC)) {
      return Npy.read(source, options);
    } else if (Nifti.recognizes(source)) {
      return Nifti.read(source);
    } else if (start.startsWith(Npz.MAGIC + "\3\4") || start.startsWith(Npz.MAGIC + "\5\6")) {
      return Npz.read(unpacked(source).path(), options);
    } else if (IntStream.of(0, 512, 1024, 2048).anyMatch(at -> start.startsWith(HDF5, at))) {
      return Hdf5.read(unpacked(source), options);
    } else if (start.startsWith("\0\1IM", 124) || start.startsWith("\1\0MI", 124)) {
      return Matlab.read(unpacked(source), options);
    } else if (IMAGES.stream().anyMatch(start::startsWith)
        || (start.startsWith("BM") && start.startsWith("\0\0", 16))) {
      return Images.readFile(unpacked(source).path(), options);
    } else if (start.startsWith("\u0080") && start.length() > 1 && start.charAt(1) <= 5) {
      throw new BadInputException(
          "%s holds pickled Python objects, which are never run: save the array with numpy.save.",
          path);
    } else if (source.isNamed(
        "npy", "npz", "nii", "mat", "h5", "hdf5", "nc", "png", "jpg", "jpeg", "tif", "tiff")) {
      throw new BadInputException(
          "%s does not start as a file of that type does: it is truncated, misnamed or in an old"
              + " version (MATLAB 4, netCDF 3), so save it again.",
          path);
    }
    return Tns.recognizes(source)
        ? Tns.read(source, options)
        : SheetForms.read(TextSheet.ofTable(source, options));
  }

  /** Refuses gzip round a format that is not read from start to end. */
  private static Source unpacked(Source source) {
    if (source.gzipped()) {
      throw new BadInputException("%s is packed with gzip: unpack it first.", source);
    }
    return source;
  }
}
