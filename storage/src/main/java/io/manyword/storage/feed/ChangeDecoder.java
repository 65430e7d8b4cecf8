package io.manyword.storage.feed;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.PartsItem;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.values.ValueSpace;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.Lineage;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.catalog.Successions;
import io.manyword.storage.journal.Records;
import io.manyword.storage.role.MembershipKind;
import java.util.Set;

/** Turns journal records into changes to named objects. It allocates only when it meets an object for the first time. */
final class ChangeDecoder {
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    private record Known(
            Catalog.Entry entry,
            boolean shown,
            long shownFrom,
            boolean isMembership,
            RowDecoder decoder,
            int[] rowWords) {}

    /** Of the place after the last record. */
    final Origin origin = new Origin();

    private final StoreContents contents;
    private final long lineage;
    private final Set<String> names;
    private final int ownId;
    private final ById<Known> objects = new ById<>();

    private NamesInOrder history;

    /** No catalog entry before this one has a switch that the feed has yet to pass. */
    private int settledEntries;

    private long position;

    ChangeDecoder(StoreContents contents, Feed.Filter filter) {
        this.contents = contents;
        lineage = contents.journalState.lineage();
        history = new NamesInOrder(contents.catalog);
        names = filter.names();
        ownId = filter.ownId();
    }

    /** False if the record has nothing to show. */
    boolean decode(RecordTail record, Commit commit) {
        commit.clear();
        if (record.start() <= position) {
            // The feed has gone back, perhaps to before a rename.
            objects.clear();
        }
        position = record.start();
        history.reach(position);
        if (record.type() != LogRecord.ROWS && origin.lineage() == lineage) {
            origin.set(lineage, record.end());
        }
        if (record.type() == LogRecord.ROWS) {
            decodeRows(record.body(), record.count(), record.end(), commit);
        } else if (record.type() == Records.SWITCH) {
            decodeSwitch(entry((int) record.body()[0]), commit);
        } else if (record.type() == Records.DEFINE || record.type() == Records.DROP) {
            Known object = object((int) record.body()[0]);
            if (isShown(object)
                    && (record.type() == Records.DROP
                            || !entry(object.entry().id()).role().isSuccession())) {
                commit.next()
                        .begin(record.type() == Records.DEFINE ? RowChange.Effect.CREATED : RowChange.Effect.DROPPED);
                commit.add(object.entry());
            }
        }
        if (commit.size() == 0) {
            return false;
        }
        commit.keep(record);
        commit.origin.set(origin.lineage(), origin.position());
        return true;
    }

    /** Before records are left out. If a switch may be among them, what is known of names and successors will not hold. */
    void skip() {
        Catalog catalog = contents.catalog;
        int count = catalog.count();
        while (settledEntries < count && isSettled(catalog.entry(settledEntries))) {
            settledEntries++;
        }
        if (settledEntries < count) {
            objects.clear();
            history = new NamesInOrder(catalog);
        }
    }

    private boolean isSettled(Catalog.Entry entry) {
        return !entry.role().isSuccession()
                || history.hasPassed(entry)
                || contents.catalog.successions.state(entry) == Successions.State.ABANDONED;
    }

    private void decodeRows(long[] body, int words, long end, Commit commit) {
        boolean own = false;
        boolean madeHere = true;
        for (int at = 0; at < words; ) {
            long address = PartsItem.rowOf(body[at++]);
            own |= RowAddress.objectId(address) == ownId;
            Known object = object(RowAddress.objectId(address));
            int rowWords = object.rowWords()[RowAddress.array(address)];
            // The parts that hold a row's key are never left out, and so follow the set of parts.
            boolean inParts = PartsItem.isOne(body[at - 1]);
            if (isShown(object) && object.decoder().change(address, body, inParts ? at + 1 : at, commit.next())) {
                commit.next().inParts(inParts ? at : 0, rowWords);
                commit.add(object.entry());
            } else if (object.shown() && RowAddress.array(address) == ValueSpace.UNIT_ARRAY) {
                commit.units.add(address, at);
            } else if (object.isMembership()) {
                madeHere = false;
                if (RowAddress.array(address) == MembershipKind.PROGRESS) {
                    origin.set(body[at], body[at + 1]);
                }
            }
            at += PartsItem.length(body, at, rowWords);
        }
        if (madeHere) {
            origin.set(lineage, end);
        }
        if (own) {
            commit.clear();
        }
    }

    private Known object(int id) {
        Known known = objects.get(id);
        if (known == null) {
            known = learn(id);
            objects.put(id, known);
        }
        return known;
    }

    private boolean isShown(Known object) {
        return object.shown() && position >= object.shownFrom();
    }

    private void decodeSwitch(Catalog.Entry succession, Commit commit) {
        if (!history.meet(succession, position)) {
            return;
        }
        Catalog.Entry subject = contents.catalog.subjectOf(succession);
        objects.remove(subject.id());
        objects.remove(succession.id());
        Definition before = subject.definition();
        Definition after = succession.definition();
        if (succession.role() == Lineage.Role.RENAMES) {
            commit.next().begin(RowChange.Effect.RENAMED).withText(after.name());
        } else if (succession.role() == Lineage.Role.CLEARS) {
            commit.next().begin(RowChange.Effect.CLEARED);
        } else if (before.size().equals(after.size())) {
            commit.next().begin(RowChange.Effect.ALTERED).withText(after.layout());
        } else {
            commit.next().begin(RowChange.Effect.RESIZED).withNumber(Long.parseLong(after.size()));
        }
        if (names.isEmpty() || history.hasHadAny(names, subject, position + 1)) {
            commit.add(history.named(subject, position));
        }
    }

    /** A successor's rows from before its switch are only copies. Its position is fixed before any other is committed. */
    private Known learn(int id) {
        Catalog.Entry entry = entry(id);
        Definition definition = entry.definition();
        RowDecoder decoder = contents.kinds.of(definition).decoder(definition);
        boolean shown = !contents.isPart(entry)
                && entry.role() != Lineage.Role.RENAMES
                && (names.isEmpty() || history.hasHadAny(names, entry, position));
        long from = entry.role().replaces() ? contents.catalog.successions.position(entry) : 0;
        return new Known(
                history.named(entry, position),
                shown,
                from,
                contents.kindOf(entry) instanceof MembershipKind,
                decoder,
                decoder.rowWords());
    }

    private Catalog.Entry entry(int id) {
        if (id < 0 || id >= contents.catalog.count()) {
            throw new DamagedRegionException("a journal record for object " + id + ", which is not defined,", 0);
        }
        return contents.catalog.entry(id);
    }
}
