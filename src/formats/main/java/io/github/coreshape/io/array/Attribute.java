package io.github.coreshape.io.array;

import java.util.List;

/** What a file says about an array under one key: texts or numbers. The other is empty. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Attribute(List<String> texts, double[] numbers) {
  public static final Attribute NONE = new Attribute(List.of(), new double[0]);

  public String text() {
    return String.join(" ", texts).strip();
  }
}
