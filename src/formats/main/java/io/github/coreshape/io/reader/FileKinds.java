package io.github.coreshape.io.reader;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Order;
import io.github.coreshape.io.array.Envi;
import io.github.coreshape.io.array.Nifti;
import io.github.coreshape.io.array.Npy;
import io.github.coreshape.io.array.NpyHeader;
import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.array.Recoding;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.HeaderFiles;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.image.Images;
import io.github.coreshape.io.table.TextTables;
import io.github.coreshape.io.table.Tns;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Knows a format by its first bytes, or by a header beside the file, and hands it to its reader.
 */
public final class FileKinds {
  /** How formats start that people try, and that are not read. */
  private static final Map<String, String> OTHERS =
      Map.of(
          "\16\3\23\1", "HDF4",
          "GRIB...[\1\2]", "GRIB",
          "SIMPLE  = {20}T", "FITS",
          "NRRD000\\d", "NRRD",
          "(?=.{0,127}\0).{128}DICM", "DICOM",
          "PAR1\u0015", "Parquet");

  /** How PNG, JPEG, GIF, TIFF and BMP start. */
  private static final Pattern IMAGE =
      Pattern.compile("(?s)\u0089PNG|\u00ff\u00d8\u00ff|GIF8[79]a|II[*+]\0|MM\0[*+]|BM.{14}\0\0");

  /** It has no signature, but opens with a code under 5,000 and a flag of 0 or 1. */
  private static final String MATLAB_4 = "(?s)(..\0\0.{8}[\0\1]\0\0\0|\0\0.{10}\0\0\0[\0\1]).*";

  private FileKinds() {}

  public static Tensor read(Path path, ReadOptions options) throws IOException {
    Tensor x = readUnlessText(path, options);
    return x == null ? TextTables.read(Source.of(path), options) : Recoding.hideMissing(x, options);
  }

  private static @Nullable Tensor readUnlessText(Path path, ReadOptions options)
      throws IOException {
    if (Files.isDirectory(path)) {
      return Images.readFolder(path, options);
    }
    if (RawArray.isAsked(options)
        || (options.choice(Order.class) != null && !Tns.recognizes(Source.of(path), options))) {
      return RawArray.read(path, options);
    }
    // Bare entries may start in any way, so a header beside a file counts before its own bytes.
    for (Path beside : Files.exists(path) ? HeaderFiles.headers(path) : List.<Path>of()) {
      Source header = Source.of(beside);
      if (Envi.describesEntries(header, options)) {
        return new Envi(header, options).read(() -> path);
      } else if (Nifti.recognizes(header)
          && Nifti.isHalf(header)
          && path.toString().matches("(?is).*\\.img(\\.gz)?")) {
        return Nifti.read(header, () -> Source.of(path));
      }
    }
    Source source = Source.of(path);
    String start = source.start();
    if (start.startsWith(NpyHeader.MAGIC)) {
      return Npy.read(source, options);
    } else if (Nifti.recognizes(source)) {
      return Nifti.read(source, () -> Source.of(HeaderFiles.data(path, List.of(".img"))));
    } else if (Envi.recognizes(source, options)) {
      return new Envi(source, options).read(() -> HeaderFiles.data(path, HeaderFiles.ENDINGS));
    } else if (ArrayFile.recognizes(source)) {
      try (ArrayFile file = new ArrayFile(unpacked(source), options)) {
        return file.one();
      }
    } else if (IMAGE.matcher(start).lookingAt()) {
      return Images.readFile(unpacked(source).path(), options);
    }
    refuseKnown(source);
    return null;
  }

  /** Refuses a file that no reader recognizes, if its bytes or its name tell what it is. */
  static void refuseKnown(Source source) {
    String start = source.start();
    if (start.matches("(?s)\u0080[\0-\5].*")) {
      throw Flaw.pickle();
    } else if (start.matches("(?s)\\s*+\\{.*\"weight_map\".*")) {
      throw Flaw.unsupported("shards", "give the .safetensors files that it names, one at a time");
    } else if (source.isNamed("mat") && start.matches(MATLAB_4)) {
      throw Flaw.unsupported("the format of MATLAB 4", "save it with -v7");
    }
    for (Map.Entry<String, String> other : OTHERS.entrySet()) {
      if (start.matches("(?s)" + other.getKey() + ".*")) {
        throw Flaw.unsupported(
            "the format " + other.getValue(), "convert it, for one to .npy or netCDF-4");
      }
    }
    if (source.isNamed(
        "npy", "npz", "nii", "mat", "h5", "hdf5", "nc", "mnc", "hdr", "png", "jpg", "jpeg", "tif",
        "tiff")) {
      throw new BadInputException(
          "%s does not start as a file of that type does: it is truncated or misnamed, so save it again.",
          source);
    }
  }

  /** Refuses gzip round a format that is not read from start to end. */
  static Source unpacked(Source source) {
    if (source.gzipped()) {
      throw new BadInputException("%s is packed with gzip: unpack it first.", source);
    }
    return source;
  }
}
