package io.manyword.storage.replica;

import static io.manyword.storage.role.MembershipKind.LEDGER;
import static io.manyword.storage.role.MembershipKind.OWN;
import static io.manyword.storage.role.MembershipKind.PROGRESS;

import io.manyword.engine.rows.LogCollector;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogLog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.Connection;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.role.MembershipKind;
import io.manyword.storage.role.RoleWords;
import io.manyword.storage.role.RoleWords.Standing;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A store as its node sees it: a follower of the group's log, which may become its source. Only the holder of the node's
 * lock may have one.
 *
 * <p>The store's rows hold a {@link Ledger} from some earlier time, and the end of the last record applied. So a node that
 * starts follows the log from that ledger on, and passes over the records that the store has. A store with a reign of its
 * own has all of that reign's records, unless a power cut took the last of them.
 */
public final class Member implements AutoCloseable {
    private static final long WHOLE = Long.MAX_VALUE;

    public final OpenStore store;
    public final RoleWords words;
    public final AuditCheck audits = new AuditCheck();
    final Catalog.Entry membership;
    private final StoreContents contents;
    private final Connection connection;
    private final Applier applier;
    private final BatchReader reader = new BatchReader();
    private final BatchReader.Sink sink = this::apply;

    private volatile Ledger ledger = Ledger.EMPTY;

    /** The last ledger with nothing pending. Only from such a one can a node start. */
    private Ledger settled = Ledger.EMPTY;

    /** The end, in the primary's journal, of the last record applied. */
    private long applied;

    /** This store's reign, from before it proposes to begin until it follows another's. Otherwise zero. */
    private volatile long ownReign;

    /** Where a recovery has cut that reign's records short. */
    private long ownEnd = WHOLE;

    private boolean hasMetSuccessor;
    private long turns;

    /** Closes the store's gate. The store must have a journal. */
    public Member(OpenStore store) {
        this.store = store;
        contents = store.contents;
        words = store.role.words;
        boolean wasAlone = words.standing() == Standing.ALONE;
        closeGate();
        membership =
                contents.catalog.findOrCreate(MembershipKind.DEFINITION, contents.bytes(MembershipKind.DEFINITION, 0));
        connection = store.connections.whileOpen(store.connections::connect);
        applier = new Applier(store, connection.attempt(), membership);
        guarded(() -> CatalogLog.defineUpTo(contents, membership, connection.attempt()));
        if (wasAlone || MembershipKind.read(contents, membership, OWN)[0] == 0) {
            forget();
        } else {
            load();
        }
    }

    /** Lets applications write the store again, as one that is in no group. */
    public synchronized void detach() {
        write(null, null, new long[MembershipKind.words(OWN)]);
        store.durability.sync();
        stand(Standing.ALONE);
    }

    /** Makes it a store that has never followed a log. It keeps its data. */
    public synchronized void forget() {
        ledger = Ledger.EMPTY;
        settled = ledger;
        resign(0, 0);
        store.durability.sync();
    }

    /** As of the last entry that it has followed. */
    public Ledger ledger() {
        return ledger;
    }

    /** Whether it has never had a user's object. */
    public boolean isBlank() {
        return contents.catalog.count() == 1;
    }

    /** Whether it may follow a log with that origin, or be replaced by a copy from that group, without a loss of other data. */
    public boolean belongsTo(long origin) {
        return isBlank() || ledger.origin() == origin || (!ledger.isFounded() && ownReign == origin);
    }

    /** Whether the log's present reign is this store's. */
    public boolean reigns() {
        return ownReign != 0 && ledger.reign() == ownReign;
    }

    /** Takes the next committed entry of the log. After a divergence the store is good for nothing more. */
    public synchronized void follow(long index, long appendedIn, @Nullable Entry next) throws Divergence {
        Entry entry = ledger.accepts(appendedIn, next) ? next : null;
        Ledger after = ledger.after(index, appendedIn, entry);
        if (entry instanceof Entry.Begin begin && begin.reign() != ledger.reign() && begin.reign() != ownReign) {
            yieldTo(begin, after);
        } else if (entry instanceof Entry.Begin begin && ownReign != 0 && begin.reign() != ownReign) {
            // Its own proposal was lost, and the reign that it has been following goes on.
            settled = after;
            resign(begin.lineage(), applied);
        } else if (ownReign != 0 && after.reign() == ownReign && after.position() > ownEnd) {
            // The log has more of this store's own commits than its disk kept.
            settled = entry instanceof Entry.Begin ? after : settled;
            resign(after.lineage(), ownEnd);
        }
        if (entry instanceof Entry.Begin) {
            turns++;
        } else if (entry instanceof Entry.Batch batch) {
            applyBatch(batch);
        } else if (entry instanceof Entry.Check) {
            // A store that has just come from a copy, or whose node has just started, may be further than the log.
            audits.begin(ownReign == 0 && applied <= ledger.position() ? store : null, ledger.position());
        } else if (entry instanceof Entry.Digest digest) {
            audits.expect(index, digest);
        }
        ledger = after;
        settled = after.pending() == 0 ? after : settled;
    }

    /** For a leader that has followed its whole log: the entry that will make this store the primary. */
    public synchronized Entry.Begin propose(long term) throws Divergence {
        closeGate();
        boolean goesOn = reigns();
        if (goesOn) {
            // It must still be able to read what it has yet to ship.
            hasCommitsFrom(ledger.position());
        } else {
            ownReign = ThreadLocalRandom.current().nextLong() | 1;
        }
        turns++;
        ownEnd = WHOLE;
        long start = goesOn ? ledger.position() : LogCollector.reserved(contents.slots);
        // One word short, while the commits before it must not count as confirmed.
        words.confirm(ledger.seeded() ? start : start - Long.BYTES);
        stand(Standing.UNDECIDED);
        write(null, settled.words(), ownRow(contents.journalState.era()));
        if (!ledger.isFounded()) {
            // If a power cut took the reign but left the log, the store with the group's only data would seem a
            // stranger's.
            store.durability.sync();
        }
        long blankSalt = isBlank() ? contents.header.salt() : 0;
        return new Entry.Begin(term, ownReign, contents.journalState.lineage(), start, ledger.checksum(), blankSalt);
    }

    /** Just after it has followed its own proposal: opens the gate, and returns the source of the batches. */
    public synchronized BatchCutter lead(int batchBytes, long maxBacklog) {
        // The backlog has no limit until the gate has been open in this reign.
        guarded(() -> applier.settleUnfinishedChanges(words.maxBacklog() == 0));
        BatchCutter cutter =
                new BatchCutter(store, new OwnRecords(store, membership, ledger.position()), ledger, batchBytes);
        words.limitBacklog(maxBacklog);
        stand(Standing.PRIMARY);
        return cutter;
    }

    /** Once this returns, applications commit nothing more. */
    public void closeGate() {
        // Also if it is closed already: the last node may have died before the cut.
        stand(words.standing() == Standing.PRIMARY ? Standing.UNDECIDED : words.standing());
    }

    /** Marks the store for replacement, for good. */
    public void condemn() {
        stand(Standing.CONDEMNED);
        // Or the applications would find at the replacement that their last commits never reached the journal.
        store.durability.sync();
    }

    /** Returns a ledger from which on the store, even after a power cut, needs no earlier entry of the log. */
    public Ledger save() {
        Ledger saved;
        synchronized (this) {
            saved = settled;
            write(null, saved.words(), null);
        }
        store.connections.whileOpen(() -> {
            store.durability.sync();
            return saved;
        });
        return saved;
    }

    /**
     * Where the commits begin that only this store may have, or a negative number if it has no reign.
     *
     * @param group the log's own ledger, which may be far ahead of this store's
     */
    public synchronized long unconfirmedFrom(Ledger group) {
        if (ownReign == 0) {
            return -1;
        }
        if (!knowsItsEnd(group)) {
            return reigns() ? Math.max(ledger.position(), words.confirmed()) : -1;
        }
        return group.formerReign() == ownReign ? group.formerEnd() : ledger.position();
    }

    /** False if the log has lost the entry that ended this store's reign. */
    public synchronized boolean knowsItsEnd(Ledger group) {
        return group.formerReign() == ownReign || (reigns() && hasMetSuccessor);
    }

    /** Whether applications have committed anything at or after that position of the store's own journal. */
    public boolean hasCommitsFrom(long position) throws Divergence {
        store.lifetime.enter();
        try {
            if (position >= LogCollector.reserved(contents.slots)) {
                return false;
            }
            try (OwnRecords records = new OwnRecords(store, membership, position)) {
                return records.next();
            }
        } catch (StorageException | JournalException e) {
            throw new Divergence("its journal has lost commits that were not yet shipped: " + e.getMessage());
        } finally {
            store.lifetime.leave();
        }
    }

    @Override
    public void close() {
        connection.guard().close();
    }

    /** Changes whenever the store stops or starts being the source of commits. */
    synchronized long turns() {
        return turns;
    }

    /**
     * The row of progress for a copy that was taken at that position of this store's journal, in the present turn. Null while
     * the copy may hold a commit that the log does not. Empty if the copy's own row is right.
     */
    synchronized long @Nullable [] progressOfCopy(long position) {
        long end = Math.min(position, ownEnd);
        if (!reigns()) {
            return new long[0];
        }
        return ledger.position() >= end ? new long[] {ledger.lineage(), end} : null;
    }

    private void load() {
        long[] own = MembershipKind.read(contents, membership, OWN);
        ledger = Ledger.of(MembershipKind.read(contents, membership, LEDGER));
        settled = ledger;
        applied = MembershipKind.read(contents, membership, PROGRESS)[1];
        ownReign = own[1];

        if (own[0] != contents.journalState.lineage()) {
            // Its journal was replaced, so it may have been written without one.
            ownReign = 0;
            condemn();
        } else if (ownReign != 0 && own[2] != contents.journalState.era()) {
            try (JournalReader journal =
                    new JournalReader(store.durability.journal("replication").directory())) {
                ownEnd = journal.endOf(own[2]);
            }
        } else if (ownReign == 0 && words.standing() == Standing.UNDECIDED) {
            stand(Standing.REPLICA);
        }
    }

    private void yieldTo(Entry.Begin begin, Ledger after) throws Divergence {
        closeGate();
        hasMetSuccessor = true;
        if (!ledger.isFounded() && !(isBlank() && begin.blankSalt() == contents.header.salt())) {
            throw Divergence.expected("it is new to the group");
        }
        if (reigns() && hasCommitsFrom(ledger.position())) {
            throw Divergence.expected("it was the primary, and has commits that the group did not keep");
        }
        // In this order, since a change is counted until its records are logged.
        if (words.hasUnfinishedChange()
                || (reigns() && contents.catalog.count() > contents.journalState.definedObjects())) {
            throw Divergence.expected(
                    "it was the primary, and a process had begun to create, change or drop an object");
        }
        settled = after;
        resign(begin.lineage(), begin.start());
    }

    private void resign(long lineage, long position) {
        turns++;
        ownReign = 0;
        hasMetSuccessor = false;

        ownEnd = WHOLE;
        applied = position;

        words.limitBacklog(0);
        write(new long[] {lineage, position}, settled.words(), ownRow(0));
        stand(Standing.REPLICA);
    }

    private void applyBatch(Entry.Batch batch) throws Divergence {
        if (batch.checksum() != Entry.Batch.checksumAfter(ledger.checksum(), batch.to(), batch.records())) {
            throw new Divergence("the checksum of its commits up to position " + batch.to() + " is not the primary's");
        }
        if (reigns() && ownEnd == WHOLE) {
            return;
        }
        connection.guard().enter();
        try {
            reader.read(batch, sink);
            applier.flush();
        } catch (DamagedRegionException | IndexOutOfBoundsException e) {
            throw new Divergence("a commit before position " + batch.to() + " does not fit it: " + e.getMessage());
        } finally {
            connection.guard().exit();
        }
    }

    private void apply(int type, long[] source, int start, int count, long end) throws Divergence {
        if (end > applied && !reigns()) {
            applier.apply(type, source, start, count, ledger.lineage(), end);
            applied = end;
        }
    }

    private long[] ownRow(long era) {
        return new long[] {contents.journalState.lineage(), ownReign, era};
    }

    private void write(long @Nullable [] progress, long @Nullable [] saved, long @Nullable [] own) {
        guarded(() -> applier.write(progress, saved, own));
    }

    private void guarded(Runnable work) {
        connection.guard().enter();
        try {
            work.run();
        } finally {
            connection.guard().exit();
        }
    }

    private void stand(Standing standing) {
        words.stand(standing);
        store.durability.cutOffOperations();
    }
}
