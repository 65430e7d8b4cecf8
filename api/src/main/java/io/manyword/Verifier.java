package io.manyword;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowReader;
import io.manyword.file.Catalog;
import io.manyword.file.RowAddress;
import io.manyword.file.RowArray;
import io.manyword.file.StoreFile;
import io.manyword.file.UnusableFileException;
import io.manyword.journal.Directory;
import io.manyword.journal.JournalException;
import io.manyword.journal.JournalReader;
import io.manyword.memory.DamagedRegionException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Looks for what no correct run could have left in a store. It writes nothing, and works while writers run. */
final class Verifier {
    private static final int MAX_PROBLEMS = 100;

    private final StoreFile file;
    private final StoreContents contents;
    private final List<String> problems = new ArrayList<>();

    Verifier(StoreFile file) {
        this.file = file;
        contents = new StoreContents(file.region(), file.header());
    }

    List<String> checkStructure() throws IOException {
        try {
            file.checkWhole();
        } catch (UnusableFileException e) {
            problems.add("the file " + e.getMessage());
        } catch (DamagedRegionException e) {
            problems.add("the heap has " + e.getMessage());
        }
        check("the heap", contents.heap::checkBlocks);
        check("the catalog", () -> contents.catalog.entries().stream()
                .filter(entry -> !contents.catalog.isDropped(entry))
                .forEach(this::checkObject));
        return List.copyOf(problems);
    }

    /** Reads the whole journal, as recovery would. */
    static List<String> checkJournal(Directory directory) {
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
            if (arrays.isEmpty() && ValueObjects.includes(entry.definition().kind())) {
                ValueObjects.copy(contents, entry, (type, body, words) -> {}, null);
            }
        });
    }

    private void checkRows(String object, Catalog.Entry entry, int number, RowArray array) {
        RowReader reader = new RowReader(contents.slots);
        ChangeDecoder decoder = new ChangeDecoder(contents);
        long[] record = new long[1 + array.words()];
        long extent = array.extent();
        for (long index = 0; index < extent && problems.size() < MAX_PROBLEMS; index++) {
            long row = array.find(index);
            try {
                if (row != 0) {
                    record[0] = RowAddress.of(entry.id(), number, index);
                    reader.checkVersion(row, reader.read(row, array.words(), record, 1));
                    decoder.decode(LogRecord.ROWS, record, record.length).forEach(Verifier::checkFields);
                }
            } catch (RuntimeException e) {
                report(
                        "row " + index + (number == 0 ? "" : " of array " + number) + " of " + object + ", at offset "
                                + row + ",",
                        e);
            }
        }
    }

    private static void checkFields(Change change) {
        Row row = change.row();
        if (row != null) {
            for (Field field : row.layout().fields()) {
                if (field instanceof VariableField variable) {
                    row.length(variable);
                }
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
        if (problems.size() < MAX_PROBLEMS) {
            problems.add(part + (e instanceof DamagedRegionException ? " has " : " is unreadable: ") + e.getMessage());
        }
    }
}
