import io.github.coreshape.io.*;
import io.github.coreshape.packing.*;
import io.github.coreshape.report.*;
import io.github.coreshape.tensor.*;
import io.github.coreshape.tucker.*;
import tech.tablesaw.api.*;
import tech.tablesaw.plotly.api.*;
io.github.coreshape.notebook.Notebook.setUp();
