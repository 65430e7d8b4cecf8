package io.manyword.storage.verify;

import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.file.UnusableFileException;
import io.manyword.storage.journal.Directory;
import java.io.IOException;
import java.util.List;

/** Looks for what no correct run could have left in a store. It writes nothing, and works while writers run. */
public final class Verifier {
    private final StoreFile file;
    private final StoreContents contents;

    public Verifier(StoreFile file, Kinds kinds) {
        this.file = file;
        contents = new StoreContents(file, kinds);
    }

    public List<String> checkStructure() throws IOException {
        Findings findings = new Findings();
        try {
            file.checkWhole();
        } catch (UnusableFileException e) {
            findings.add("the file " + e.getMessage());
        } catch (DamagedRegionException e) {
            findings.add("the heap", e);
        }
        new StructureCheck(contents, findings).run();
        return findings.toList();
    }

    /** Reads the whole journal, as recovery would. */
    public static List<String> checkJournal(Directory directory) {
        return new JournalCheck(directory).checkAlone();
    }

    /** Also compares every row with the journal. Not for a file that may be torn, which is expected to differ. */
    public List<String> checkAgainstJournal(Directory directory) {
        JournalCheck journal = new JournalCheck(directory);
        Session session = Session.read(file.region());
        List<String> findings = journal.checkAgainst(contents);
        if (!findings.isEmpty() || session.isInUse() || contents.journalState.era() == 0) {
            return findings;
        }
        findings = journal.checkEndsWith(contents);
        return Session.read(file.region()).equals(session) ? findings : List.of();
    }
}
