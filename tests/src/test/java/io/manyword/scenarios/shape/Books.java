package io.manyword.scenarios.shape;

import io.manyword.AlterOptions;
import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.MismatchException;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.Scan;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.Transaction;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;

/** The handles of a program that knows only the first layout: a keyed table with a unique index, a table and a queue. */
final class Books {
    static final int KEYS = 5;
    static final int QUEUED = 2;
    static final Layout FIRST = Layout.parse("n:long, echo:bytes(80)");
    static final Layout WIDER = Layout.parse("added:int, echo:bytes, n:decimal(1)?");
    static final Layout NARROWER = Layout.parse("echo:bytes(80), n:int, added:int");

    /** A stamp that {@link #NARROWER} cannot hold has this added. */
    static final long LARGE = 1L << 40;

    private static final LongField N = FIRST.longField("n");
    private static final BytesField ECHO = FIRST.bytesField("echo");
    private static final AlterOptions OPTIONS =
            AlterOptions.defaults().defaultValue("added", 3).revert(true);

    /** What changes an object's shape. */
    enum Change {
        WIDEN_KEYED,
        NARROW_KEYED,
        WIDEN_TABLE,
        RESIZE_TABLE,
        WIDEN_QUEUE,
        RESIZE_QUEUE,
        CLEAR_KEYED,
        CLEAR_QUEUE,
        RENAME_KEYED,
        ADD_INDEX
    }

    /** All that the three objects hold. */
    record State(Map<Long, Long> keyed, long last, List<Long> queued) {
        static final State EMPTY = new State(Map.of(), 0, List.of());

        /** As {@link Books#write}. */
        State after(long key, long stamp, boolean removes) {
            Map<Long, Long> map = new TreeMap<>(keyed);
            if (removes) {
                map.remove(key);
            } else {
                map.put(key, stamp);
            }
            List<Long> queue = new ArrayList<>(queued.subList(queued.size() == QUEUED ? 1 : 0, queued.size()));
            queue.add(stamp);
            return new State(map, stamp, queue);
        }

        State after(Change change) {
            return new State(
                    change == Change.CLEAR_KEYED ? Map.of() : keyed,
                    last,
                    change == Change.CLEAR_QUEUE ? List.of() : queued);
        }
    }

    final Store store;
    final KeyedTable keyed;
    private final Index index;
    private final Table table;
    private final RowQueue queue;

    /** It creates what is missing, so nobody may be renaming. */
    Books(Store store) {
        this.store = store;
        boolean renamed =
                store.objects().stream().anyMatch(object -> object.name().equals("renamed"));
        keyed = store.keyedTable(renamed ? "renamed" : "keyed", KeyType.LONG, FIRST);
        index = OrderedInternals.tinyIndex(keyed, "byN", "n", true);
        table = store.table("table", FIRST, 3);
        queue = store.queue("queue", FIRST, QUEUED);
    }

    /** Puts or removes the key, and notes the stamp in the table and in the queue. Returns the stamp before. */
    long write(Transaction tx, long key, long stamp, boolean removes) {
        long before = last(tx);
        if (removes) {
            tx.remove(keyed, key);
        } else {
            fill(tx.upsert(keyed, key), stamp);
        }
        fill(tx.row(table, 1), stamp);
        if (tx.size(queue) == QUEUED) {
            tx.poll(queue);
        }
        fill(tx.offer(queue), stamp);
        return before;
    }

    long last(Transaction tx) {
        return stampOf(tx.row(table, 1));
    }

    State read(Transaction tx) {
        Map<Long, Long> map = new TreeMap<>();
        for (Scan scan = tx.scan(index); scan.next(); ) {
            if (map.put(scan.longKey(), stampOf(scan.row())) != null) {
                throw new AssertionError("The index has key " + scan.longKey() + " twice");
            }
        }
        List<Long> queued = new ArrayList<>();
        for (Row row = tx.peek(queue); row != null; row = tx.peek(queue, queued.size())) {
            queued.add(stampOf(row));
        }
        long last = last(tx);
        for (long key = 0; key < KEYS; key++) {
            if ((tx.find(keyed, key) != null) != map.containsKey(key)) {
                throw new AssertionError("The table and its index differ in key " + key);
            }
        }
        return new State(map, last, queued);
    }

    /** False if an alter was refused for a value that it cannot hold. */
    boolean make(Change change) {
        try {
            switch (change) {
                case WIDEN_KEYED -> alterKeyed(WIDER);
                case NARROW_KEYED -> alterKeyed(NARROWER);
                case WIDEN_TABLE -> store.alter("table", WIDER, OPTIONS);
                case RESIZE_TABLE -> store.resize("table", 4);
                case WIDEN_QUEUE -> store.alter("queue", WIDER, OPTIONS);
                case RESIZE_QUEUE -> store.resize("queue", QUEUED + 1);
                case CLEAR_KEYED, CLEAR_QUEUE -> clear(change);
                case RENAME_KEYED -> store.rename("keyed", "renamed");
                case ADD_INDEX -> OrderedInternals.tinyIndex(keyed, "late", "n desc", false);
            }
            return true;
        } catch (MismatchException e) {
            if (change != Change.NARROW_KEYED || !e.getMessage().contains("n:int cannot hold")) {
                throw e;
            }
            return false;
        }
    }

    /** Whether the objects have the shape that the change leaves. */
    boolean shows(Change change) {
        return switch (change) {
            case WIDEN_KEYED -> store.keyedTable(keyed.name()).layout().equals(WIDER);
            case NARROW_KEYED -> store.keyedTable(keyed.name()).layout().equals(NARROWER);
            case WIDEN_TABLE -> store.table("table").layout().equals(WIDER);
            case RESIZE_TABLE -> table.size() == 4;
            case WIDEN_QUEUE -> store.queue("queue").layout().equals(WIDER);
            case RESIZE_QUEUE -> queue.capacity() == QUEUED + 1;
            case CLEAR_KEYED, CLEAR_QUEUE -> true;
            case RENAME_KEYED -> keyed.name().equals("renamed");
            case ADD_INDEX -> keyed.indexes().size() == 2;
        };
    }

    private void clear(Change change) {
        try (Client client = store.connect()) {
            if (change == Change.CLEAR_KEYED) {
                keyed.clear(client);
            } else {
                queue.clear(client);
            }
        }
    }

    private void alterKeyed(Layout layout) {
        try {
            store.alter("keyed", layout, OPTIONS);
        } catch (NoSuchElementException renamed) {
            store.alter("renamed", layout, OPTIONS);
        }
    }

    /** Every other echo is too long for a row's cell. Text would pass through a thread's working array, which fast fibers share. */
    private static byte[] echoOf(long stamp) {
        return (stamp == 0 ? "" : stamp + "-".repeat(stamp % 2 == 0 ? 0 : 62)).getBytes(StandardCharsets.UTF_8);
    }

    private static void fill(Row row, long stamp) {
        row.set(N, stamp);
        row.set(ECHO, echoOf(stamp));
    }

    private static long stampOf(Row row) {
        long stamp = row.get(N);
        if (!Arrays.equals(row.get(ECHO), echoOf(stamp))) {
            throw new AssertionError("A torn row: " + row);
        }
        return stamp;
    }
}
