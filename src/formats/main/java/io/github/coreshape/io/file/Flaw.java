package io.github.coreshape.io.file;

import io.github.coreshape.base.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * What a parser found wrong, deep inside a file. {@link Messages} makes a refusal of it, which
 * tells damage from a valid feature that is not supported.
 */
public final class Flaw extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** How to get a file that is read, or null if this one is damaged. */
  private final @Nullable String mend;

  private Flaw(String what, @Nullable String mend) {
    super(what);
    this.mend = mend;
  }

  /** Takes a clause, such as "a checksum is wrong". */
  public static Flaw damage(String what) {
    return new Flaw(what, null);
  }

  /** Takes the name of a feature, such as "the filter ZFP". */
  public static Flaw unsupported(String what) {
    return unsupported(what, "save the array in another way, such as .npy");
  }

  public static Flaw unsupported(String what, String mend) {
    return new Flaw(what, mend);
  }

  public static Flaw complexNumbers() {
    return unsupported("complex numbers", "save their real part or magnitude instead");
  }

  /** Reports damage unless a rule of the format holds. */
  public static void unless(boolean holds, String what) {
    if (!holds) {
      throw damage(what);
    }
  }

  BadInputException refusal(Object file) {
    String what = String.valueOf(getMessage());
    return (mend == null ? Messages.damaged(file, what) : Messages.unsupported(file, what, mend))
        .causedBy(this);
  }
}
