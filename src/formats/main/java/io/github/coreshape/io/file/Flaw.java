package io.github.coreshape.io.file;

/**
 * What a parser found wrong, deep inside a file. {@link Messages#parsing} makes a refusal of it,
 * which tells damage from a valid feature that is not supported.
 */
public final class Flaw extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final boolean valid;

  private Flaw(String what, boolean valid) {
    super(what);
    this.valid = valid;
  }

  /** Takes a clause, such as "a checksum is wrong". */
  public static Flaw damage(String what) {
    return new Flaw(what, false);
  }

  /** Takes the name of a feature, such as "the filter ZFP". */
  public static Flaw unsupported(String what) {
    return new Flaw(what, true);
  }

  /** Reports damage unless a rule of the format holds. */
  public static void unless(boolean holds, String what) {
    if (!holds) {
      throw damage(what);
    }
  }
}
