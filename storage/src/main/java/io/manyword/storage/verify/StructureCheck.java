package io.manyword.storage.verify;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowInspector;
import io.manyword.engine.rows.SlotsCheck;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Geometry;
import java.util.List;
import java.util.stream.IntStream;

/** Checks everything in a store's region against everything else there. It writes nothing, and works while writers run. */
public final class StructureCheck {
    private final StoreContents contents;
    private final Findings findings;

    StructureCheck(StoreContents contents, Findings findings) {
        this.contents = contents;
        this.findings = findings;
    }

    public static List<String> findingsIn(StoreContents contents) {
        Findings findings = new Findings();
        new StructureCheck(contents, findings).run();
        return findings.toList();
    }

    void run() {
        if (contents.region.getVolatile(Geometry.ROWS_ONLY) >>> 1 != 0) {
            findings.add("the header has a broken flag at offset " + Geometry.ROWS_ONLY);
        }
        findings.check("the heap", () -> {
            contents.heap.checkBlocks();
            contents.heap.checkFreeSpace();
        });
        checkSlots();
        findings.check("the header", this::checkJournalState);
        findings.check("the header", contents.catalog.successions::check);
        findings.check("the catalog", () -> contents.liveEntries().forEach(this::checkUnlessDropped));
        findings.check("the catalog", this::checkLives);
    }

    private void checkJournalState() {
        contents.journalState.checkPositions(contents.slots);
        long defined = contents.journalState.definedObjects();
        if (defined != 0 && (defined < 0 || defined > contents.catalog.entries().size())) {
            throw new DamagedRegionException(
                    "a count of objects that the catalog lacks", contents.journalState.offset());
        }
    }

    private void checkSlots() {
        SlotsCheck slots = new SlotsCheck(contents.slots);
        findings.check("the state that clients share", slots::checkCommonWords);
        IntStream.range(0, contents.header.limits().slots())
                .forEach(slot -> findings.check("client slot " + slot, () -> slots.checkSlot(slot)));
    }

    /** Once an object is dropped, its blocks may be another's. */
    private void checkUnlessDropped(Catalog.Entry entry) {
        int before = findings.count();
        checkObject(entry);
        if (contents.catalog.isDropped(entry)) {
            findings.keepOnly(before);
        }
    }

    private void checkLives() {
        contents.catalog.unfreedEntries().forEach(entry -> contents.catalog.lives.check(entry.place()));
    }

    private void checkObject(Catalog.Entry entry) {
        String object = Findings.nameOf(entry);
        findings.check(object, () -> {
            if (entry.bytes() < contents.bytes(entry.definition(), entry.bytes())) {
                throw new DamagedRegionException("a block that is too small", entry.offset());
            }
            int before = findings.count();
            List<RowArray> arrays = contents.arrays(entry);
            for (int number = 0; number < arrays.size(); number++) {
                if (!arrays.get(number).holdsLongValues()) {
                    checkRows(entry, number, arrays.get(number));
                }
            }
            // What holds between rows can be asked only of rows that are sound.
            if (findings.count() == before) {
                contents.kindOf(entry).verify(contents, entry, problem -> findings.add(object + " " + problem));
            }
        });
    }

    private void checkRows(Catalog.Entry entry, int number, RowArray array) {
        RowInspector inspector = new RowInspector(contents.slots);
        RowDecoder decoder = contents.kindOf(entry).decoder(entry.definition());
        long[] value = new long[array.words()];
        long extent = array.extent();
        for (long index = 0; index < extent && !findings.isFull(); index++) {
            long row = array.find(index);
            try {
                if (row != 0) {
                    inspector.checkHeadAndPin(row, value.length);
                    if (inspector.read(row, value.length, value) != RowInspector.BUSY) {
                        decoder.check(RowAddress.of(entry.id(), number, index), value, 0);
                    }
                }
            } catch (RuntimeException e) {
                findings.add(Findings.nameOfRow(entry, number, index, row), e);
            }
        }
    }
}
