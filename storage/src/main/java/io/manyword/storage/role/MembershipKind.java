package io.manyword.storage.role;

import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowReader;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogRecords;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Hold;
import io.manyword.storage.journal.Records;
import io.manyword.storage.role.RoleWords.Standing;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The hidden object in which a store keeps its place in its group. Its rows change in the commits that they describe, so
 * recovery keeps them right. Each member has its own values; they are never shipped.
 */
public enum MembershipKind implements ObjectKind {
    INSTANCE;

    /** No user's object can have this name. */
    public static final Definition DEFINITION = new Definition("replication", "\treplication", "", "");

    /** The array of the row that ends each applied commit: the lineage of the primary's journal, and the position there. */
    public static final int PROGRESS = 0;

    /** The array of the row that says how far the group's log had been followed at some time. */
    public static final int LEDGER = 1;

    /** The array of the row with the lineage of the store's own journal, its own reign or zero, and that reign's era. */
    public static final int OWN = 2;

    private static final int[] ROW_WORDS = {2, 12, 3};

    public static int words(int array) {
        return ROW_WORDS[array];
    }

    /** Null in a store that has never been in a group. */
    public static Catalog.@Nullable Entry find(StoreContents store) {
        return store.catalog.find(DEFINITION.name());
    }

    public static long offset(Catalog.Entry entry, int array) {
        return entry.offset() + bytesBefore(array);
    }

    public static long[] read(StoreContents store, Catalog.Entry entry, int array) {
        long[] value = new long[words(array)];
        new RowReader(store.slots).read(offset(entry, array), value.length, value, 0);
        return value;
    }

    /** The records of a member that has no other object. */
    public static void feedBlank(Records.Sink sink, long lineage) {
        long[] definition =
                CatalogRecords.encode(new Catalog.Entry(0, DEFINITION, 0, bytesBefore(ROW_WORDS.length), 0, 0), false);
        sink.accept(Records.DEFINE, definition, definition.length);
        sink.accept(LogRecord.ROWS, new long[] {RowAddress.of(0, OWN, 0), lineage, 0, 0}, 1 + words(OWN));
    }

    /** Keeps applications from writing a member that has just been rebuilt from its journal. False if it is in no group. */
    public static boolean closeGateOf(StoreContents rebuilt, long lineage) {
        Catalog.Entry entry = find(rebuilt);
        // A restored snapshot has the object too, but another journal.
        if (entry == null || read(rebuilt, entry, OWN)[0] != lineage) {
            return false;
        }
        new RoleWords(rebuilt.region).stand(read(rebuilt, entry, OWN)[1] == 0 ? Standing.REPLICA : Standing.UNDECIDED);
        return true;
    }

    @Override
    public String title() {
        return DEFINITION.kind();
    }

    @Override
    public String ownerOf(Definition definition) {
        return "";
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        return bytesBefore(ROW_WORDS.length);
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return IntStream.range(0, ROW_WORDS.length)
                .<RowArray>mapToObj(array -> new FlatRowArray(offset(entry, array), words(array), 1))
                .toList();
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return RowDecoder.ofStructure(ROW_WORDS);
    }

    /** What is not confirmed has yet to be shipped, or written out for the operator. The gate bounds it. */
    @Override
    public @Nullable Hold journalHold(StoreContents store, Catalog.Entry entry) {
        RoleWords words = new RoleWords(store.region);
        Standing standing = words.standing();
        return standing == Standing.ALONE || standing == Standing.REPLICA ? null : Hold.orWhatIsLeft(words.confirmed());
    }

    private static long bytesBefore(int array) {
        long bytes = 0;
        for (int earlier = 0; earlier < array; earlier++) {
            bytes += RowFormat.bytes(words(earlier));
        }
        return bytes;
    }
}
