import io.github.coreshape.packing.*;
import tech.tablesaw.api.*;
io.github.coreshape.notebook.Notebook.setUp();
