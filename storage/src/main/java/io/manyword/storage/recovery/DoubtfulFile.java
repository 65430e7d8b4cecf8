package io.manyword.storage.recovery;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.PartsItem;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowInspector;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.values.BlockComparison;
import io.manyword.engine.values.ValueSpace;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Habitat;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.Tail;
import io.manyword.storage.snapshots.StoreImage;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a doubtful file can add to the store that its journal gives. Its bytes may be anything, so every failure is a no. */
record DoubtfulFile(StoreFile file, Kinds kinds) {
    /** Null if it has no commits beyond that position of the era. */
    @Nullable
    Tail tailAfter(Era era, long journalEnd) {
        try {
            StoreContents contents = new StoreContents(file, kinds);
            Tail tail = new Tail(contents.slots, journalEnd);
            return contents.journalState.era() != era.number() || tail.isEmpty() ? null : tail;
        } catch (RuntimeException torn) {
            return null;
        }
    }

    /**
     * Replays the tail into the image, and returns whether that leaves exactly this file's values. Then two records of each
     * commit agree, the one in its client's buffer and the one in its rows, and the file was whole.
     */
    boolean confirms(Tail tail, StoreImage image) {
        try {
            StoreContents contents = new StoreContents(file, kinds);
            Map<Integer, List<RowArray>> arrays = new HashMap<>();
            Map<Integer, int[]> rowWords = new HashMap<>();
            for (Catalog.Entry entry : contents.catalog.entries()) {
                arrays.put(entry.id(), contents.arrays(entry));
                rowWords.put(
                        entry.id(),
                        contents.kindOf(entry).decoder(entry.definition()).rowWords());
            }
            boolean unbroken = tail.replay((type, body, words) -> {
                for (int at = 0; type == LogRecord.ROWS && at < words; ) {
                    long address = PartsItem.rowOf(body[at++]);
                    int object = RowAddress.objectId(address);
                    checkExists(contents, Objects.requireNonNull(arrays.get(object)), address);
                    at += PartsItem.length(
                            body, at, Objects.requireNonNull(rowWords.get(object))[RowAddress.array(address)]);
                }
                image.accept(type, body, words);
            });
            // After a power cut, a gap may be a commit whose pages never reached the disk.
            return (unbroken || new Habitat(file).isOfThisBoot()) && hasValuesOf(image.contents);
        } catch (RuntimeException torn) {
            return false;
        }
    }

    /** An object that the journal never heard of counts as zeros: its creator died before it returned. */
    boolean hasValuesOf(StoreContents rebuilt) {
        try {
            StoreContents contents = new StoreContents(file, kinds);
            List<Catalog.Entry> known = rebuilt.catalog.entries();
            RowReader reader = new RowReader(contents.slots);
            for (Catalog.Entry entry : contents.liveEntries()) {
                Catalog.Entry twin = entry.id() < known.size() ? known.get(entry.id()) : null;
                if (twin != null
                        && (rebuilt.catalog.isDropped(twin)
                                || !twin.definition()
                                        .equals(contents.catalog
                                                .entry(entry.id())
                                                .definition()))) {
                    return false;
                }
                List<RowArray> arrays = contents.arrays(entry);
                BlockComparison blocks = BlockComparison.of(contents.region, new RowInspector(contents.slots), arrays);
                if (blocks != null
                        && twin != null
                        && !blocks.matches(rebuilt.region, rebuilt.arrays(twin).get(arrays.size() - 1))) {
                    return false;
                }
                for (int number = 0;
                        number < arrays.size() && !arrays.get(number).holdsLongValues();
                        number++) {
                    if (!isEqual(
                            arrays.get(number),
                            reader,
                            twin == null ? null : rebuilt.arrays(twin).get(number),
                            rebuilt.region)) {
                        return false;
                    }
                }
            }
            return contents.catalog.entries().size() >= known.size();
        } catch (RuntimeException torn) {
            return false;
        }
    }

    /** A made-up address could make the image allocate without bound. */
    private static void checkExists(StoreContents contents, List<RowArray> arrays, long address) {
        int array = RowAddress.array(address);
        long index = RowAddress.index(address);
        if (array == ValueSpace.UNIT_ARRAY) {
            array = arrays.size() - 1;
            index = ValueSpace.blockOfUnit(index);
        }
        if (array >= arrays.size()) {
            return;
        }
        // A dead object's blocks may be another's, but its rows did fit into this file.
        boolean exists = contents.heap.eras.hasDied(RowAddress.objectId(address))
                ? index
                        < contents.region.size()
                                / RowFormat.bytes(arrays.get(array).words())
                : arrays.get(array).find(index) != 0;
        if (!exists) {
            throw new DamagedRegionException("a record of a row that does not exist", address);
        }
    }

    private static boolean isEqual(RowArray rows, RowReader reader, @Nullable RowArray twin, Region rebuilt) {
        long[] value = new long[rows.words()];
        long[] expected = new long[rows.words()];
        long extent = Math.max(rows.extent(), twin == null ? 0 : twin.extent());
        for (long index = 0; index < extent; index++) {
            long row = rows.find(index);
            long twinRow = twin == null ? 0 : twin.find(index);
            if (row == 0) {
                Arrays.fill(value, 0);
            } else if (!reader.tryToRead(row, value.length, value, 0)) {
                return false;
            }
            if (twinRow == 0) {
                Arrays.fill(expected, 0);
            } else {
                rebuilt.readPlain(twinRow + RowFormat.HOME, expected, 0, expected.length);
            }
            if (!Arrays.equals(value, expected)) {
                return false;
            }
        }
        return true;
    }
}
