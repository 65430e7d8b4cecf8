package io.manyword.storage.replica;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Gate;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.PartsItem;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowSet;
import io.manyword.engine.values.UnitMapRows;
import io.manyword.engine.values.ValueSpace;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogLog;
import io.manyword.storage.catalog.CatalogRecords;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.LimitsLog;
import io.manyword.storage.catalog.Lineage;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.catalog.Successions;
import io.manyword.storage.catalog.Switch;
import io.manyword.storage.journal.Records;
import io.manyword.storage.replica.Targets.Target;
import io.manyword.storage.role.MembershipKind;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/** The one client that writes a member's store past its gate. One thread at a time may use it, within its guard. */
final class Applier {
    private final OpenStore store;
    private final StoreContents contents;
    private final Catalog catalog;

    private final Attempt attempt;
    private final Catalog.Entry membership;
    private final Targets targets;
    private final Bundler bundler;
    private final long[] progress = new long[MembershipKind.words(MembershipKind.PROGRESS)];
    private final LongArrayList freedBlocks = new LongArrayList();
    private final LongConsumer noteFreedBlock = freedBlocks::addLong;
    private long[] note = new long[0];

    Applier(OpenStore store, Attempt attempt, Catalog.Entry membership) {
        this.store = store;

        this.membership = membership;
        contents = store.contents;
        catalog = contents.catalog;
        this.attempt = attempt;
        targets = new Targets(contents, membership.id());
        bundler = new Bundler(contents.region, targets, RowAddress.of(membership.id(), MembershipKind.PROGRESS, 0));
        attempt.passThrough(Gate.OPEN);
        attempt.preserver().saveBlocksWith(this::saveFreedBlocks);
    }

    /** Makes one of the primary's records take effect, by the next {@link #flush} at the latest, and notes its end. */
    void apply(int type, long[] source, int start, int words, long lineage, long end) throws Divergence {
        boolean suits = type == LogRecord.ROWS && bundler.suits(source, start, words);
        if (!suits || !bundler.hasRoomFor(words)) {
            flush();
        }
        progress[0] = lineage;
        progress[1] = end;
        if (suits) {
            bundler.add(source, start, words, lineage, end);
        } else if (type == LogRecord.ROWS) {
            commitAlone(source, start, start + words);
        } else {
            // It comes before the commit of its progress, and is harmless to repeat.
            changeShape(type, Arrays.copyOfRange(source, start, start + words), words);
            commitAlone(source, start, start);
        }
    }

    void flush() throws Divergence {
        if (bundler.isEmpty()) {
            return;
        }
        try {
            attempt.begin();
            while (!(bundler.putRows(attempt)
                    && putOwn(MembershipKind.PROGRESS, progress)
                    && bundler.commit(attempt))) {
                retry();
            }
        } finally {
            bundler.clear();
            attempt.shrink();
        }
    }

    /** Commits the rows of the membership, by array. Null leaves one as it is. */
    void write(long[] @Nullable ... rows) {
        attempt.begin();
        while (!(putOwn(rows) && attempt.commit())) {
            retry();
        }
    }

    /**
     * For a new primary: logs what a creator or a dropper did to the catalog before it died or met the closed gate, and
     * gives up the changes of shape that nobody here can finish.
     *
     * @param isNewReign whether other primaries have come between those changes and now
     */
    void settleUnfinishedChanges(boolean isNewReign) {
        CatalogLog.defineUpTo(contents, catalog.entry(catalog.count() - 1), attempt);
        for (Catalog.Entry succession : catalog.openSuccessions()) {
            if (isNewReign || catalog.successions.state(succession) == Successions.State.REPLAYED) {
                switching().abandon(succession);
            }
        }
        if (store.role.words.hasUnfinishedChange()) {
            Map<String, Catalog.Entry> latest = new LinkedHashMap<>();
            catalog.entries().forEach(entry -> latest.put(entry.definition().key(), entry));
            latest.values().stream()
                    .filter(catalog::isMarkedDropped)
                    .forEach(entry -> CatalogLog.drop(contents, entry, attempt));
        }
        targets.forget();
    }

    private void changeShape(int type, long[] body, int words) throws Divergence {
        switch (type) {
            case Records.DEFINE -> define(CatalogRecords.decode(body, words));
            case Records.DROP -> drop(targets.entry(body[0]));
            case Records.LIMITS -> {
                LimitsLog.apply(contents, body);
                attempt.log(type, body);
            }
            case Records.SWITCH -> makeSwitch(targets.entry(body[0]));
            default -> throw new Divergence("the primary has sent a record of unknown type " + type);
        }
        if (type == Records.DROP || type == Records.SWITCH || type == Records.DEFINE) {
            targets.forget();
            store.space.reclaim();
            // This client was itself holding what has just died.
            attempt.hazard.renew();
            store.space.freeTheDead();
        }
    }

    private void commitAlone(long[] source, int start, int end) throws Divergence {
        try {
            attempt.begin();
            while (!(putItems(source, start, end) && putOwn(MembershipKind.PROGRESS, progress) && attempt.commit())) {
                retry();
            }
        } finally {
            freedBlocks.clear();
            attempt.shrink();
        }
    }

    private void retry() {
        freedBlocks.clear();
        attempt.countRetry();
        attempt.begin();
    }

    private void define(CatalogRecords.Defined defined) throws Divergence {
        Definition definition = defined.definition();
        if (defined.id() == catalog.count()) {
            if (!definition.lineage().role().isSuccession()) {
                dropNamesake(definition);
            }
            catalog.append(definition, defined.dropped() ? 1 : contents.bytes(definition, defined.bytes()));
        }
        Catalog.Entry entry = targets.entry(defined.id());
        if (!entry.definition().equals(definition)) {
            throw new Divergence("its object " + entry.id() + " is "
                    + entry.definition().name() + ", but the primary's is " + definition.name());
        }
        if (defined.dropped()) {
            catalog.drop(entry);
        }
        CatalogLog.defineUpTo(contents, entry, attempt);
    }

    /** A dropper that died may have left no record, but the name's reuse tells. */
    private void dropNamesake(Definition definition) {
        Catalog.Entry namesake = catalog.find(definition.key());
        if (namesake != null) {
            drop(namesake);
        }
    }

    private void drop(Catalog.Entry entry) {
        if (entry.role().isSuccession()) {
            catalog.successions.advance(entry, Successions.State.ABANDONED);
        }
        catalog.drop(entry);
        store.durability.cutOffOperations();
        CatalogLog.drop(contents, entry, attempt);
        targets.forget();
    }

    /** By the primary's own steps, so that readers and this store's feed see it as they would there. */
    private void makeSwitch(Catalog.Entry succession) throws Divergence {
        if (succession.role() == Lineage.Role.RENAMES && catalog.isPending(succession)) {
            dropNamesake(succession.definition());
        }
        if (!succession.role().isSuccession() || !switching().make(succession)) {
            throw new Divergence("it cannot change " + succession.definition().name() + " as the primary did");
        }
        targets.forget();
    }

    private Switch switching() {
        return new Switch(contents, store.durability::cutOffOperations, attempt);
    }

    /** False on a conflict. */
    private boolean putItems(long[] body, int start, int end) throws Divergence {
        for (int at = start; at < end; ) {
            long address = PartsItem.rowOf(body[at++]);
            Target target = targets.of(address);
            int itemWords = at == end ? Integer.MAX_VALUE : PartsItem.length(body, at, target.words());
            if (itemWords > end - at) {
                throw Targets.misfit(target.name());
            }
            RowArray rows = target.rows();
            if (rows != null) {
                if (!putRow(target, rows.allocate(RowAddress.index(address)), address, body, at)) {
                    return false;
                }
            } else if (!target.arrays().isEmpty()) {
                if (RowAddress.array(address) == ValueSpace.UNIT_ARRAY) {
                    ValueSpace.storeUnit(contents.region, target.arrays(), address, body, at);
                }
                note(address, body, at, target.words());
            }
            at += itemWords;
        }
        return true;
    }

    private boolean putRow(Target target, long row, long address, long[] body, int at) {
        int entry = attempt.open(row, address, target.words());
        if (entry == Attempt.CONFLICT) {
            return false;
        }
        RowSet set = attempt.rows();
        if (target.isMap()) {
            UnitMapRows.forEachFreedBlock(
                    target.arrays(), address, set.values, set.start(entry), body, at, noteFreedBlock);
        }
        if (PartsItem.isOne(body[at - 1])) {
            set.markWritten(entry);
            PartsItem.copy(body, at, target.words(), 0, set.values, set.start(entry));
        } else {
            put(entry, body, at, target.words());
        }
        return true;
    }

    private void note(long address, long[] body, int start, int words) {
        if (note.length < words) {
            note = new long[words];
        }
        System.arraycopy(body, start, note, 0, words);
        attempt.note(address, note, words);
    }

    private boolean putOwn(long[] @Nullable [] rows) {
        for (int array = 0; array < rows.length; array++) {
            long[] value = rows[array];
            if (value != null && !putOwn(array, value)) {
                return false;
            }
        }
        return true;
    }

    private boolean putOwn(int array, long[] value) {
        int entry = attempt.open(
                MembershipKind.offset(membership, array), RowAddress.of(membership.id(), array, 0), value.length);
        if (entry != Attempt.CONFLICT) {
            put(entry, value, 0, value.length);
        }
        return entry != Attempt.CONFLICT;
    }

    /** Inside the commit. Later ones will overwrite the freed units, which an open view may yet read. */
    private void saveFreedBlocks() {
        for (int i = 0; i < freedBlocks.size(); i++) {
            attempt.preserver().preserveBlock(freedBlocks.getLong(i), ValueSpace.BLOCK_WORDS);
        }
    }

    private void put(int entry, long[] source, int start, int words) {
        RowSet set = attempt.rows();
        set.markWritten(entry);
        System.arraycopy(source, start, set.values, set.start(entry), words);
    }
}
