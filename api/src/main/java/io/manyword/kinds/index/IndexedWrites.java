package io.manyword.kinds.index;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.KeyEdit;
import io.manyword.engine.keyed.KeyPeek.Answer;
import io.manyword.engine.ordered.Keys;
import io.manyword.engine.ordered.LeafEdit;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.QuickCommit;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Flag;
import java.util.Arrays;

/**
 * One client's quick tries at putting and removing single keys of a table without long values, and their items in its indexes. Each
 * returns whether the key was there. If that is {@link Answer#UNSURE}, a transaction must do the work, and also reports any damage.
 *
 * <p>The caller has seen the table alive since it entered the client's guard.
 */
public final class IndexedWrites {
    /** What a try has committed. */
    public enum Branch {
        INSERTED_QUICKLY,
        UPDATED_QUICKLY,
        REMOVED_QUICKLY
    }

    /** The entry, its bucket and its shard. */
    private static final int KEY_ROWS = 3;

    /** One of the table's indexes. */
    private record Part(OrderedIndex index, LeafEdit edit, long flagPlace) {}

    public final int objectId;

    private final Attempt attempt;
    private final Upkeep upkeep;
    private final Region region;
    private final QuickCommit commit;
    private final KeyEdit edit;
    private final int valueStart;

    /** The entry as it is, and as it will be. */
    private final long[] before;

    private final long[] after;
    private Part[] parts = {};

    /** The epoch in which the table has just those indexes, and no alter is under way. */
    private long admittedEpoch = QuickCommit.NO_EPOCH;

    private boolean lastPutWasInsert;

    /** The attempt must have a slot. */
    public IndexedWrites(Attempt attempt, Upkeep upkeep, int objectId, HashIndex table) {
        this.attempt = attempt;
        this.upkeep = upkeep;
        this.objectId = objectId;
        commit = new QuickCommit(attempt);
        region = commit.region;
        edit = new KeyEdit(attempt, region, table);
        valueStart = IndexFormat.KEY + table.keyWords;
        before = new long[table.entryWords];
        after = new long[table.entryWords];
    }

    /** It gives up on a change that moves a row in an index. */
    public Answer put(Key key, long[] value) {
        Answer answer = begin() ? preparePut(key, value) : Answer.UNSURE;
        if (answer == Answer.UNSURE || !(answer == Answer.ABSENT ? markAll() : markEntry())) {
            return Answer.UNSURE;
        }
        if (answer == Answer.ABSENT) {
            edit.insert(key);
            for (Part part : parts) {
                part.edit.insert(edit.entryIndex());
            }
        }
        // The indexes have seen the copy, and another thread may have changed the caller's row since.
        boolean wasCopied = parts.length != 0;
        region.writePlainAt(
                edit.entry.placeOf(valueStart), wasCopied ? after : value, wasCopied ? valueStart : 0, value.length);
        return decide(answer, answer == Answer.ABSENT ? Branch.INSERTED_QUICKLY : Branch.UPDATED_QUICKLY);
    }

    public Answer remove(Key key) {
        Answer answer = begin() ? prepareRemoval(key) : Answer.UNSURE;
        if (answer != Answer.FOUND) {
            return answer;
        }
        if (!markAll()) {
            return Answer.UNSURE;
        }
        edit.remove();
        for (Part part : parts) {
            part.edit.remove();
        }
        return decide(answer, Branch.REMOVED_QUICKLY);
    }

    /** An index that it sees alive here keeps its nodes from reuse until the client leaves its guard. */
    private boolean begin() {
        long epoch = commit.routineEpoch();
        if (epoch == QuickCommit.NO_EPOCH || (epoch != admittedEpoch && !admits(epoch))) {
            return false;
        }
        for (Part part : parts) {
            if (!Flag.isInUse(region.getVolatileAt(part.flagPlace))) {
                return false;
            }
        }
        return true;
    }

    private boolean admits(long epoch) {
        OrderedIndex[] indexes = upkeep.finishedIndexesOf(objectId);
        if (indexes == null) {
            return false;
        }
        if (!areParts(indexes)) {
            parts = Arrays.stream(indexes).map(this::partOf).toArray(Part[]::new);
        }
        admittedEpoch = epoch;
        return true;
    }

    private boolean areParts(OrderedIndex[] indexes) {
        int same = 0;
        while (same < Math.min(indexes.length, parts.length) && parts[same].index == indexes[same]) {
            same++;
        }
        return same == Math.max(indexes.length, parts.length);
    }

    private Part partOf(OrderedIndex index) {
        return new Part(
                index, new LeafEdit(attempt, region, index.tree), region.locate(index.entry.flag(), Long.BYTES));
    }

    private Answer preparePut(Key key, long[] value) {
        try {
            if (parts.length != 0) {
                key.copyAsEntry(after, valueStart);
                Keys.copy(value, 0, after, valueStart, value.length);
            }
            // An insert's leaves are known at once, so it need not wait for them after it has waited for the bucket.
            boolean hasLeaves = lastPutWasInsert && fetchLeaves(after);
            if (hasLeaves) {
                edit.fetchForInsert(key);
            }
            Answer answer = edit.find(key);
            lastPutWasInsert = answer == Answer.ABSENT;
            if (answer == Answer.FOUND) {
                return keepsItsPlaces() ? answer : Answer.UNSURE;
            }
            return (answer == Answer.ABSENT && (hasLeaves || fetchLeaves(after)) && prepareInsert())
                    ? answer
                    : Answer.UNSURE;
        } catch (RuntimeException nonsense) {
            return Answer.UNSURE;
        }
    }

    private boolean prepareInsert() {
        boolean ready = edit.prepareInsert();
        for (Part part : parts) {
            ready = ready && part.edit.prepareInsert(part.index.definition.unique() ? part.index.sortKey.ownWords : 0);
        }
        return ready;
    }

    private boolean keepsItsPlaces() {
        boolean keeps = parts.length == 0 || readEntry();
        for (Part part : parts) {
            keeps = keeps && !part.index.sortKey.mayDiffer(before, 0, after, 0);
        }
        return keeps;
    }

    private Answer prepareRemoval(Key key) {
        try {
            Answer answer = edit.find(key);
            if (answer != Answer.FOUND) {
                return answer == Answer.ABSENT && edit.isStillAbsent() ? answer : Answer.UNSURE;
            }
            boolean ready = (parts.length == 0 || (readEntry() && fetchLeaves(before))) && edit.prepareRemoval();
            for (Part part : parts) {
                ready = ready && part.edit.prepareRemoval();
            }
            return ready ? answer : Answer.UNSURE;
        } catch (RuntimeException nonsense) {
            return Answer.UNSURE;
        }
    }

    private boolean readEntry() {
        region.readPlainAt(edit.entry.placeOf(0), before, 0, before.length);
        return edit.entry.isUnchanged();
    }

    /** All descents come first, so that the leaves' cache misses overlap. */
    private boolean fetchLeaves(long[] entry) {
        for (Part part : parts) {
            part.index.sortKey.encode(entry, 0, part.edit.key, upkeep.wholeValues);
            if (!part.edit.guess()) {
                return false;
            }
        }
        for (Part part : parts) {
            part.edit.fetch();
        }
        return true;
    }

    private boolean markEntry() {
        commit.begin(1);
        commit.add(edit.entry);
        return commit.mark();
    }

    private boolean markAll() {
        commit.begin(KEY_ROWS + parts.length);
        commit.add(edit.entry);
        commit.add(edit.bucket);
        commit.add(edit.shard);
        for (Part part : parts) {
            commit.add(part.edit.leaf);
        }
        return commit.mark();
    }

    private Answer decide(Answer answer, Branch branch) {
        if (!commit.decide()) {
            return Answer.UNSURE;
        }
        region.reached(branch);
        return answer;
    }
}
