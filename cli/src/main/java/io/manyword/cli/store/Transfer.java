package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.DuplicateValueException;
import io.manyword.KeyedTable;
import io.manyword.Row;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import io.manyword.cli.console.Progress;
import java.io.IOException;

/** Writes checked rows to the user's table, one by one. A signal ends it between two rows. */
final class Transfer {
    private final Cleanup cleanup;
    private final KeyedTable table;
    private final Client client;
    private final Progress progress;
    private long written;
    private long replaced;

    Transfer(Cleanup cleanup, KeyedTable table, Client client, Output output) {
        this.cleanup = cleanup;
        this.table = table;
        this.client = client;
        progress = new Progress(output, "Writing");
    }

    /** How many of the keys the table had already. */
    long replaced() {
        return replaced;
    }

    void put(Object key, Row row) throws IOException {
        replaced += step("Then import the file again.", () -> Keys.put(table, client, key, row)) ? 0 : 1;
        count();
    }

    /** Gives the row the first free number from this one on, since another import may be appending too. */
    long add(long wanted, Row row) throws IOException {
        long number = wanted;
        while (!addIfFree(number, row)) {
            number = Numbering.after(number);
        }
        count();
        return number;
    }

    private boolean addIfFree(long number, Row row) throws IOException {
        return step(
                "Then import the remaining rows with --append.",
                () -> client.computeBoolean(transaction -> {
                    boolean isFree = transaction.find(table, number) == null;
                    if (isFree) {
                        transaction.upsert(table, number).copyFrom(row);
                    }
                    return isFree;
                }));
    }

    private boolean step(String remedy, Cleanup.Step<Boolean> write) throws IOException {
        try {
            return cleanup.finish(write);
        } catch (DuplicateValueException e) {
            throw new FailureException("The table changed during the import, which stopped after "
                    + Messages.count(written, "row") + ". "
                    + String.valueOf(e.getMessage()).replace(" Nothing was changed.", "")
                    + " " + remedy);
        }
    }

    private void count() {
        written++;
        progress.countRow();
    }
}
