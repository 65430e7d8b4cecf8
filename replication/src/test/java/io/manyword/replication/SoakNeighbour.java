package io.manyword.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.InvalidStoreException;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.NotPrimaryException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.internal.Internals;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** A second application on the soak's primary. It never rests, so a kill or a pause mostly finds it in the middle of a write. */
public final class SoakNeighbour {
    private static final Layout NOTE = Layout.parse("note:text");
    private static final LongField BALANCE = LocalGroup.BALANCE;
    private static final int ACCOUNTS = 16;
    private static final int TRANSFERS_BETWEEN_NOTES = 20;
    private static final int NOTES_BETWEEN_DROPS = 500;

    private SoakNeighbour() {}

    /** It prints a line once it is writing, and ends when its store is no longer the primary. */
    public static void main(String[] arguments) {
        try (Store store = Store.open(
                        Path.of(arguments[0]), StoreOptions.defaults().mustExist(true));
                Client client = store.connect()) {
            Table accounts = store.table("neighbour", LocalGroup.ACCOUNT, ACCOUNTS);
            while (true) {
                KeyedTable notes = store.keyedTable("notes", KeyType.LONG, NOTE);
                for (int i = 0; i < NOTES_BETWEEN_DROPS; i++) {
                    write(client, accounts, notes);
                }
                System.out.println("writing");
                if (System.out.checkError()) {
                    return;
                }
                store.drop("notes");
            }
        } catch (NotPrimaryException | InvalidStoreException deposed) {
            System.out.println("deposed");
        }
    }

    /** Returns once it is writing, or has found that it cannot. */
    static Process start(Path store) throws IOException {
        Process process = new ProcessBuilder(NodeProcess.java(SoakNeighbour.class, store.toString()))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        assertThat(process.inputReader().readLine())
                .as("what the neighbour says")
                .isNotNull();
        return process;
    }

    /** Fails if the store shows half of a transfer. */
    static void checkBalances(Store store) {
        if (Internals.storageOf(store).contents.catalog.find("neighbour") == null) {
            return;
        }
        Table accounts = store.table("neighbour");
        assertThat(store.<Long>compute(tx -> IntStream.range(0, ACCOUNTS)
                        .mapToLong(i -> tx.row(accounts, i).get(BALANCE))
                        .sum()))
                .as("the sum of the neighbour's accounts in %s", store)
                .isZero();
    }

    private static void write(Client client, Table accounts, KeyedTable notes) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        for (int i = 0; i < TRANSFERS_BETWEEN_NOTES; i++) {
            client.transact(tx -> {
                tx.row(accounts, random.nextInt(ACCOUNTS)).add(BALANCE, -3);
                tx.row(accounts, random.nextInt(ACCOUNTS)).add(BALANCE, 3);
            });
        }
        client.transact(
                tx -> tx.upsert(notes, random.nextInt(8)).set(NOTE.textField("note"), "n".repeat(random.nextInt(600))));
    }
}
