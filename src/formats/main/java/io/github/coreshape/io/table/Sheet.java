package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import java.util.List;
import java.util.function.Consumer;

/** Rows of cells, from a text file or a Tablesaw table. They can be walked more than once. */
interface Sheet {
  /** Returns what messages call it. */
  String name();

  ReadOptions options();

  /** Returns the character between cells, which hints at the decimal mark. */
  char separator();

  /** Tells whether the first row is known to hold names. In a file, that has to be found out. */
  default boolean hasHeader() {
    return false;
  }

  /** Returns the first rows: enough to tell the layout from. */
  List<SheetRow> head();

  /** Visits all rows that are not blank, the header included. */
  void forEach(Consumer<SheetRow> visitor);

  /** Returns the first line of nothing but separators that {@link #forEach} skipped, or 0. */
  default long emptyRow() {
    return 0;
  }

  /** Names a row at the start of a sentence. */
  String at(SheetRow row);

  /** Refuses text that could not be decoded. No code page can be told from its bytes. */
  default void checkEncoding(SheetRow row, String cell) {
    if (cell.indexOf('\ufffd') >= 0 && options().encoding() == null) {
      throw new BadInputException(
          "%s has %s, which is not UTF-8: name the file's code page, as in --encoding"
              + " windows-1252, or save it as UTF-8.",
          at(row), Messages.quote(cell));
    }
  }

  /** Returns the refusal for a second pass that finds other rows than the first. */
  default BadInputException changed() {
    return new BadInputException("%s changed while it was read: try again.", name());
  }
}
