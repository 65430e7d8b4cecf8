package io.manyword.storage.verify;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowReader;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.file.UnusableFileException;
import io.manyword.storage.journal.Directory;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Looks for what no correct run could have left in a store. It writes nothing, and works while writers run. */
public final class Verifier {
    private static final int MAX_PROBLEMS = 100;

    private final StoreFile file;
    private final StoreContents contents;
    private final List<String> problems = new ArrayList<>();

    public Verifier(StoreFile file, Kinds kinds) {
        this.file = file;
        contents = new StoreContents(file, kinds);
    }

    public List<String> checkStructure() throws IOException {
        try {
            file.checkWhole();
        } catch (UnusableFileException e) {
            problems.add("the file " + e.getMessage());
        } catch (DamagedRegionException e) {
            problems.add("the heap has " + e.getMessage());
        }
        check("the heap", contents.heap::checkBlocks);
        check("the catalog", () -> contents.liveEntries().forEach(this::checkObject));
        return List.copyOf(problems);
    }

    /** Reads the whole journal, as recovery would. */
    public static List<String> checkJournal(Directory directory) {
        while (true) {
            long checkpoint = -1;
            try (JournalReader reader = new JournalReader(directory)) {
                checkpoint = reader.checkpointStart();
                reader.replay((type, body, words) -> {});
                reader.checkHistory();
                return List.of();
            } catch (JournalException e) {
                if (checkpoint < 0 || !hasNewerCheckpoint(directory, checkpoint)) {
                    return List.of(String.valueOf(e.getMessage()));
                }
            }
        }
    }

    private static boolean hasNewerCheckpoint(Directory directory, long start) {
        try (JournalReader reader = new JournalReader(directory)) {
            return reader.checkpointStart() > start;
        }
    }

    private void checkObject(Catalog.Entry entry) {
        String object = entry.definition().kind() + " " + entry.definition().name();
        check(object, () -> {
            if (entry.bytes() < contents.bytes(entry.definition(), entry.bytes())) {
                throw new DamagedRegionException("a block that is too small", entry.offset());
            }
            List<RowArray> arrays = contents.arrays(entry);
            for (int number = 0; number < arrays.size(); number++) {
                checkRows(object, entry, number, arrays.get(number));
            }
            contents.kindOf(entry).verify(contents, entry, problem -> add(object + " " + problem));
        });
    }

    private void checkRows(String object, Catalog.Entry entry, int number, RowArray array) {
        RowReader reader = new RowReader(contents.slots);
        RowDecoder decoder = contents.kindOf(entry).decoder(entry.definition());
        long[] value = new long[array.words()];
        long extent = array.extent();
        for (long index = 0; index < extent && problems.size() < MAX_PROBLEMS; index++) {
            long row = array.find(index);
            try {
                if (row != 0) {

                    reader.checkVersion(row, reader.read(row, array.words(), value, 0));
                    decoder.check(RowAddress.of(entry.id(), number, index), value, 0);
                }
            } catch (RuntimeException e) {
                report(
                        "row " + index + (number == 0 ? "" : " of array " + number) + " of " + object + ", at offset "
                                + row + ",",
                        e);
            }
        }
    }

    private void check(String part, Runnable check) {
        try {
            check.run();
        } catch (RuntimeException e) {
            report(part, e);
        }
    }

    private void report(String part, RuntimeException e) {
        add(part + (e instanceof DamagedRegionException ? " has " : " is unreadable: ") + e.getMessage());
    }

    private void add(String problem) {
        if (problems.size() < MAX_PROBLEMS) {
            problems.add(problem);
        }
    }
}
