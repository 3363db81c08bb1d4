package io.github.coreshape.codec;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.tensor.ModeLabels;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.Inflater;
import org.apache.commons.io.function.Uncheck;

/** The names and labels of a file, deflated. */
final class LabelField {
  /** A label takes this much heap beside its characters. */
  private static final int LABEL_BYTES = 64;

  /** Deflate packs no more bytes than this into one. */
  private static final int MOST_RATIO = 1032;

  private LabelField() {}

  static byte[] write(ModeLabels labels) {
    if (labels.equals(ModeLabels.plain(labels.names().size()))) {
      return new FileFields().number(0).toArray();
    }
    FileFields texts = new FileFields();
    for (int mode = 0; mode < labels.names().size(); mode++) {
      texts.text(labels.names().get(mode)).number(labels.labels().get(mode).size());
      labels.labels().get(mode).forEach(texts::text);
    }
    byte[] plain = texts.toArray();
    Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
    InputStream packed = new DeflaterInputStream(new ByteArrayInputStream(plain), deflater);
    return new FileFields()
        .number(plain.length)
        .counted(Uncheck.get(packed::readAllBytes))
        .toArray();
  }

  static ModeLabels read(ByteBuffer in, long[] dims) {
    int size = FileFields.number(in, 0, Integer.MAX_VALUE - 16);
    if (size == 0) {
      return ModeLabels.plain(dims.length);
    }
    ByteBuffer texts = inflated(FileFields.counted(in), size, Arrays.stream(dims).sum());
    List<String> names = new ArrayList<>();
    List<List<String>> labels = new ArrayList<>();
    for (long length : dims) {
      names.add(FileFields.text(texts));
      int count = FileFields.number(texts, 0, texts.remaining());
      Flaw.unless(count == 0 || count == length, "its labels do not match its mode lengths");
      labels.add(IntStream.range(0, count).mapToObj(i -> FileFields.text(texts)).toList());
    }
    Flaw.unless(!texts.hasRemaining(), "something follows its labels");
    return new ModeLabels(names, labels);
  }

  private static ByteBuffer inflated(ByteBuffer packed, int size, long mostLabels) {
    Flaw.unless(
        size <= (long) MOST_RATIO * packed.remaining(),
        "it claims more labels than its bytes can hold");
    double heap = 4.0 * size + (double) LABEL_BYTES * Math.min(size, mostLabels);
    PartHeader.requireHeap(heap, "Reading the labels");
    Inflater inflater = new Inflater(true);
    inflater.setInput(packed);
    byte[] plain = new byte[size + 1];
    try {
      Flaw.unless(
          inflater.inflate(plain) == size && inflater.finished(), "its labels have another size");
    } catch (DataFormatException e) {
      throw Flaw.damage("its labels do not unpack");
    }
    return ByteBuffer.wrap(plain, 0, size);
  }
}
