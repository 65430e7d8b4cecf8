package io.manyword.cli.store;

import io.manyword.Index;
import io.manyword.KeyedTable;
import io.manyword.MismatchException;
import io.manyword.ObjectInfo;
import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;

/** Finds and describes a store's indexes. */
final class Indexes {
    private Indexes() {}

    static Optional<Index> find(KeyedTable table, String name) {
        return table.indexes().stream()
                .filter(index -> index.name().equals(name))
                .findFirst();
    }

    static Index named(KeyedTable table, String name) {
        return find(table, name)
                .orElseThrow(() ->
                        new BadInputException(absence(table, name) + " Create it with \"manyword index create\"."));
    }

    /** Says that the table lacks this index, and which it has. */
    static String absence(KeyedTable table, String name) {
        List<String> names = table.indexes().stream()
                .map(index -> Messages.quote(index.name()))
                .toList();
        return table.name() + " has no index " + Messages.quote(name)
                + (names.isEmpty() ? ", nor any other." : ", only " + String.join(", ", names) + ".");
    }

    static List<Facts> describeAll(Store store) {
        List<Facts> all = new ArrayList<>();
        for (ObjectInfo object : store.objects()) {
            if (object.kind().equals("keyed table")) {
                all.addAll(describeUnlessDropped(store, object.name()));
            }
        }
        return all;
    }

    static List<Facts> describeAll(KeyedTable table) {
        return table.indexes().stream().map(Indexes::describe).toList();
    }

    static Facts describe(Index index) {
        return new Facts()
                .with("table", index.table().name())
                .with("name", index.name())
                .with("fields", index.fields())
                .with("unique", index.isUnique())
                .with("bytes", index.bytes());
    }

    private static List<Facts> describeUnlessDropped(Store store, String table) {
        try {
            return describeAll(store.keyedTable(table));
        } catch (NoSuchElementException | MismatchException | IllegalStateException droppedMeanwhile) {
            return List.of();
        }
    }
}
