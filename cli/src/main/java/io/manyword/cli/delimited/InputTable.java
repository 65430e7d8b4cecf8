package io.manyword.cli.delimited;

import java.util.List;
import java.util.function.Consumer;

/** Rows in a file, which is streamed anew for each pass. */
public interface InputTable {
    List<Column> columns();

    boolean hasColumn(String name);

    Column column(String name);

    DecimalColumn decimals(Column column);

    String describe();

    void forEachRow(Consumer<InputRow> action);
}
