package io.manyword.storage.feed;

import io.manyword.engine.rows.LogCollector;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.role.MembershipKind;
import java.util.Set;

/**
 * A place in a group's history, as the primary that made the commit before it counts it. Each member's journal has
 * positions of its own, but every commit that a replica applies says where it came from. Outside a group, a place is its own origin.
 */
public final class Origin {
    /** In place of a position that the journal does not have. */
    public static final long NOWHERE = -1;

    private long lineage;
    private long position;

    public long lineage() {
        return lineage;
    }

    public long position() {
        return position;
    }

    public void set(long ofJournal, long at) {
        lineage = ofJournal;
        position = at;
    }

    /** The position of that place in this store's journal, or {@link #NOWHERE}. It may read all of the journal. */
    public static long find(RecordTail.Source source, long lineage, long position) {
        if (lineage == source.contents().journalState.lineage()) {
            return position;
        }
        if (MembershipKind.find(source.contents()) == null) {
            return NOWHERE;
        }
        ChangeDecoder decoder =
                new ChangeDecoder(source.contents(), new Feed.Filter(Set.of(), Feed.Filter.NOBODY, true));
        Origin reached = decoder.origin;
        Commit commit = new Commit();
        long found = NOWHERE;
        long foundAt = NOWHERE;
        try (JournalReader files = new JournalReader(source.journal().directory());
                RecordTail records = new RecordTail(source, files.floor())) {
            long end = LogCollector.reserved(source.contents().slots);
            while (records.position() < end && records.next()) {
                decoder.decode(records, commit);
                if (reached.lineage == lineage && reached.position > position) {
                    break;
                }
                // A change of shape is logged before the commit that says where it came from, so it has no origin yet.
                if (reached.lineage == lineage && reached.position != foundAt) {
                    foundAt = reached.position;
                    found = records.end();
                }
            }
        }
        return found;
    }
}
