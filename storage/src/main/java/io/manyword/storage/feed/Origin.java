package io.manyword.storage.feed;

import io.manyword.engine.rows.LogCollector;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.role.MembershipKind;
import java.util.Set;
import java.util.function.Function;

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
        return fromFloor(source, records -> search(records, source, lineage, position));
    }

    /** The origin of a position that follows a commit of this store's own, or the start of its reign. */
    public static Origin own(RecordTail.Source source, long position) {
        Origin own = new Origin();
        own.set(source.contents().journalState.lineage(), position);
        return own;
    }

    /** The origin of any position in this store's journal. In a group it reads the journal up to there. */
    public static Origin of(RecordTail.Source source, long position) {
        Origin own = own(source, position);
        if (MembershipKind.find(source.contents()) == null) {
            return own;
        }
        return fromFloor(source, records -> {
            ChangeDecoder decoder = newDecoder(source);
            Commit commit = new Commit();
            while (records.position() < position && records.next() && records.end() <= position) {
                decoder.decode(records, commit);
            }
            return decoder.origin.lineage == 0 ? own : decoder.origin;
        });
    }

    private static long search(RecordTail records, RecordTail.Source source, long lineage, long position) {
        ChangeDecoder decoder = newDecoder(source);
        Origin reached = decoder.origin;
        Commit commit = new Commit();
        long found = NOWHERE;
        long foundAt = NOWHERE;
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
        return found;
    }

    /** Starts again whenever a checkpoint deletes what is being read. */
    private static <T> T fromFloor(RecordTail.Source source, Function<RecordTail, T> reading) {
        try (JournalReader files = new JournalReader(source.journal().directory())) {
            while (true) {
                long floor = files.floor();
                try (RecordTail records = new RecordTail(source, floor)) {
                    return reading.apply(records);
                } catch (StorageException e) {
                    if (files.floor() == floor) {
                        throw e;
                    }
                }
            }
        }
    }

    private static ChangeDecoder newDecoder(RecordTail.Source source) {
        return new ChangeDecoder(source.contents(), new Feed.Filter(Set.of(), Feed.Filter.NOBODY, true));
    }
}
