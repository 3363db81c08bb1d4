package io.github.coreshape.io.array;

/** What a file says about an array under one key: text or numbers. The other is empty. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Attribute(String text, double[] numbers) {
  public static final Attribute NONE = new Attribute("");

  public Attribute(String text) {
    this(text.strip(), new double[0]);
  }

  public Attribute(double[] numbers) {
    this("", numbers);
  }
}
