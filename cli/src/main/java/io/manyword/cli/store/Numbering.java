package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import io.manyword.cli.console.Progress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which numbers the rows of a file without keys get. */
final class Numbering {
    @Option(names = "--append", description = "Without --key: number the rows after the table's greatest key.")
    private boolean append;

    @Option(
            names = "--number-from",
            paramLabel = "N",
            description = "Without --key: number the rows from N, and replace any rows that have those numbers.")
    private @Nullable Long first;

    /** @param type the table's key type, if it is known */
    void check(boolean hasKeyColumns, @Nullable KeyType type) {
        if (append && first != null) {
            throw new BadInputException("Give only one of --append and --number-from.");
        }
        if (hasKeyColumns && (append || first != null)) {
            throw new BadInputException((append ? "--append" : "--number-from")
                    + " is for rows that are numbered, but these have keys. Leave it out: new keys are added anyway.");
        }
        if (!hasKeyColumns && type != null && !type.equals(KeyType.LONG)) {
            throw new BadInputException(
                    "Keys of type " + type + " cannot be row numbers. Name their column with --key.");
        }
    }

    boolean mayReplace() {
        return first != null;
    }

    long firstInNewTable() {
        return first == null ? 1 : first;
    }

    /** Someone who only forgot --key must neither overwrite the table's rows nor add them all a second time. */
    long firstIn(KeyedTable table, Client client, Output output) {
        long rows = table.size(client);
        if (first != null || rows == 0) {
            return firstInNewTable();
        }
        if (!append) {
            throw new BadInputException(table.name() + " has " + Messages.count(rows, "row")
                    + " already. Name the column of the keys with --key, or give --append to number the new rows after"
                    + " them, or --number-from 1 to replace the rows with the same numbers.");
        }
        long greatest = 0;
        Progress searched = new Progress(output, "Finding the greatest key");
        for (KeyedCursor cursor = table.cursor(); cursor.next(client); searched.countRow()) {
            greatest = Math.max(greatest, cursor.longKey());
        }
        return after(greatest);
    }

    static long after(long number) {
        if (number == Long.MAX_VALUE) {
            throw new BadInputException("No row number comes after " + number + ". Give a lower --number-from.");
        }
        return number + 1;
    }
}
