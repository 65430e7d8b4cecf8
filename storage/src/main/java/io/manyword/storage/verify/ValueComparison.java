package io.manyword.storage.verify;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.Parts;
import io.manyword.engine.rows.PartsItem;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowInspector;
import io.manyword.engine.values.BlockComparison;
import io.manyword.engine.values.ValueSpace;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogRecords;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Records;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Compares a store's rows with journal records, in three bits for each row, and one for each part of a wide row. It keeps no value: each
 * record is compared with the row as it is now, and the last comparison of a row or a part counts.
 */
final class ValueComparison {
    /** A dropped object has no arrays, and only the sizes of its rows still matter. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    private record Subject(
            Catalog.Entry entry,
            int[] rowWords,
            List<ComparedArray> arrays,
            @Nullable BlockComparison blocks) {}

    private final StoreContents store;
    private final RowInspector inspector;
    private final List<Subject> subjects = new ArrayList<>();

    ValueComparison(StoreContents store) {
        this.store = store;
        inspector = new RowInspector(store.slots);
    }

    /** Takes the journal's next record. */
    void compare(int type, long[] body, int words) {
        if (type == LogRecord.ROWS) {
            visitRows(body, words, true);
        } else if (type == Records.DEFINE) {
            CatalogRecords.Defined defined = CatalogRecords.decode(body, words);
            Catalog.Entry entry = subject(defined.id()).entry();
            if (!entry.definition().equals(defined.definition())) {
                throw new DamagedRegionException("another definition of " + Findings.nameOf(entry), entry.offset());
            }
        }
    }

    /** Takes a record that may have taken effect while rows were being read, whose rows then prove nothing. */
    void excuse(int type, long[] body, int words) {
        if (type == LogRecord.ROWS) {
            visitRows(body, words, false);
        }
    }

    /** A row that the journal has not mentioned is zeros. */
    void compareTheRestWithZeros() {
        readCatalog();
        for (Subject subject : subjects) {
            try {
                subject.arrays().forEach(ComparedArray::compareTheRestWithZeros);
                if (subject.blocks() != null) {
                    subject.blocks().finishComparing();
                }
            } catch (RuntimeException e) {
                throwUnlessDropped(e, subject);
            }
        }
    }

    void report(Findings findings) {
        for (Subject subject : subjects) {
            try {
                report(subject, findings);
            } catch (RuntimeException e) {
                throwUnlessDropped(e, subject);
            }
        }
    }

    /** Once an object is dropped, its blocks may be another's. */
    private void throwUnlessDropped(RuntimeException e, Subject subject) {
        if (!isDropped(subject.entry())) {
            throw e;
        }
    }

    private void report(Subject subject, Findings findings) {
        long block = subject.blocks() == null ? -1 : subject.blocks().firstDifferingBlock();
        if (block >= 0 && !isDropped(subject.entry())) {
            findings.add("a long value in block " + block + " of " + Findings.nameOf(subject.entry())
                    + " is not what the journal says");
        }
        // A checkpoint leaves out the rows of an object that was dropped meanwhile.
        for (int number = 0; number < subject.arrays().size() && !isDropped(subject.entry()); number++) {
            ComparedArray array = subject.arrays().get(number);
            for (long index = 0; index < array.differing.end() && !findings.isFull(); index++) {
                if (array.differing.get(index) && !array.excused.get(index)) {
                    findings.add(Findings.nameOfRow(subject.entry(), number, index, array.rows.find(index))
                            + " is not what the journal says");
                }
            }
        }
    }

    private void visitRows(long[] body, int words, boolean compares) {
        for (int at = 0; at < words; ) {
            long address = PartsItem.rowOf(body[at++]);
            Subject subject = subject(RowAddress.objectId(address));
            try {
                visitRow(subject, body, at, compares);
            } catch (RuntimeException e) {
                throwUnlessDropped(e, subject);
            }
            at += PartsItem.length(body, at, subject.rowWords()[RowAddress.array(address)]);
        }
    }

    private static void visitRow(Subject subject, long[] body, int at, boolean compares) {
        long address = PartsItem.rowOf(body[at - 1]);
        int number = RowAddress.array(address);
        if (number < subject.arrays().size()) {
            ComparedArray array = subject.arrays().get(number);
            long index = RowAddress.index(address);
            // Before the bit is set, so that a damaged address in a slot's buffer takes no memory.
            long row = array.rows.find(index);
            if (compares) {
                array.compareItem(index, row, body, at);
            } else if (row != 0) {
                array.excused.set(index, true);
            }
        } else if (subject.blocks() != null) {
            visitUnits(subject, subject.blocks(), body, at, compares);
        }
    }

    /** Only a checkpoint has whole blocks. */
    private static void visitUnits(Subject subject, BlockComparison blocks, long[] body, int at, boolean compares) {
        long address = body[at - 1];
        if (RowAddress.array(address) == subject.arrays().size()) {
            blocks.compareBlock(RowAddress.index(address), body, at);
        } else if (RowAddress.array(address) == ValueSpace.UNIT_ARRAY && compares) {
            blocks.compareUnit(address, body, at);
        } else if (RowAddress.array(address) == ValueSpace.UNIT_ARRAY) {
            blocks.excuseUnit(address);
        }
    }

    private Subject subject(int id) {
        if (id >= subjects.size()) {
            readCatalog();
        }
        if (id >= subjects.size()) {
            throw new IllegalStateException("the store's catalog lacks object " + id);
        }
        return subjects.get(id);
    }

    private void readCatalog() {
        List<Catalog.Entry> entries = store.catalog.entries();
        for (Catalog.Entry entry : entries.subList(subjects.size(), entries.size())) {
            List<RowArray> arrays = isDropped(entry) ? List.of() : store.arrays(entry);
            subjects.add(new Subject(
                    entry,
                    store.kindOf(entry).decoder(entry.definition()).rowWords(),
                    arrays.stream()
                            .filter(array -> !array.holdsLongValues())
                            .map(ComparedArray::new)
                            .toList(),
                    BlockComparison.of(store.region, inspector, arrays)));
        }
    }

    private boolean isDropped(Catalog.Entry entry) {
        return store.catalog.isDropped(entry);
    }

    private final class ComparedArray {
        final RowArray rows;
        final RowMarks mentioned = new RowMarks();
        final RowMarks differing = new RowMarks();
        final RowMarks excused = new RowMarks();
        private final RowMarks differingParts = new RowMarks();
        private final long[] value;
        private final long[] expectedParts;

        ComparedArray(RowArray rows) {
            this.rows = rows;
            value = new long[rows.words()];
            expectedParts = new long[value.length];
        }

        void compareItem(long index, long row, long[] body, int at) {
            if (PartsItem.isOne(body[at - 1])) {
                // The other parts of a row that is met for the first time must be zeros.
                long parts = mentioned.get(index) ? PartsItem.parts(body, at, value.length) : Parts.all(value.length);
                Arrays.fill(expectedParts, 0);
                PartsItem.copy(body, at, value.length, 0, expectedParts, 0);
                compare(index, row, expectedParts, 0, parts);
            } else {
                compare(index, row, body, at, Parts.all(value.length));
            }
            mentioned.set(index, true);
        }

        private void compare(long index, long row, long[] expected, int start, long parts) {
            boolean busy = false;
            if (row == 0) {
                Arrays.fill(value, 0);
            } else {
                busy = inspector.read(row, value.length, value) == RowInspector.BUSY;
            }
            long wrong = busy ? 0 : differingAmong(parts, expected, start);
            if (PartsItem.suits(value.length)) {
                wrong = differingParts.replace(index, parts, wrong);
            }
            differing.set(index, wrong != 0);
        }

        private long differingAmong(long parts, long[] expected, int start) {
            int shift = Parts.shift(value.length);
            long wrong = 0;
            for (long rest = parts; rest != 0; rest &= rest - 1) {
                int from = Parts.runStart(rest, shift);
                int to = Math.min(value.length, from + (1 << shift));
                wrong |= Arrays.equals(value, from, to, expected, start + from, start + to)
                        ? 0
                        : Long.lowestOneBit(rest);
            }
            return wrong;
        }

        void compareTheRestWithZeros() {
            long[] zeros = new long[value.length];
            for (long index = 0, extent = rows.extent(); index < extent; index++) {
                if (!mentioned.get(index)) {
                    compare(index, rows.find(index), zeros, 0, Parts.all(zeros.length));
                }
            }
        }
    }
}
