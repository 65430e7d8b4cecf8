package io.manyword.kinds.shape;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowSet;
import io.manyword.kinds.index.Upkeep;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Lineage;
import io.manyword.storage.catalog.Successions;
import io.manyword.storage.catalog.Successions.State;
import io.manyword.storage.catalog.Successions.Word;
import io.manyword.transaction.OpenRows;
import io.manyword.values.LongValues;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One writer's duty to the alters under way: each commit also writes the successor's copy of every row that it writes before the
 * alter's frontier. An alter never makes the writer fail. The writer abandons it instead, and runs again.
 *
 * <p>The frontier is read after the attempt's rows. So once a commit has copied a row, every later commit to that row does.
 */
public final class Mirror implements Upkeep.Duty {
    /** An alter that has made no progress for so long is taken for dead. If it was only paused, it starts again. */
    static final long PATIENCE_MILLIS = 10_000;

    private static final int COMMITS_BETWEEN_LOOKS = 256;

    /** Rare branches. */
    public enum Branch {
        MIRRORED,
        REFUSED_BY_WRITER
    }

    private record Alter(Catalog.Entry successor, Passage passage, RowMover.Target target, long frontierPlace) {}

    private final OpenStore store;
    private final Catalog catalog;
    private final Successions successions;
    private final Attempt attempt;
    private final OpenRows rows;
    private final LongValues values;
    private final List<Alter> alters = new ArrayList<>();
    private @Nullable RowMover mover;
    private int commitsUntilLook;

    /** The id of the successor for which the attempt of that generation has taken on more rows. */
    private int served;

    private long servedIn = -1;

    /** Keeps the JIT from dropping the loads. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    public Mirror(OpenStore store, Attempt attempt, OpenRows rows, LongValues values) {
        this.attempt = attempt;
        this.store = store;
        this.rows = rows;
        this.values = values;
        catalog = store.contents.catalog;
        successions = catalog.successions;
    }

    @Override
    public boolean list() {
        List<Catalog.Entry> open = catalog.openSuccessions();
        alters.removeIf(alter -> !open.contains(alter.successor()));
        for (Catalog.Entry entry : open) {
            if (entry.role() == Lineage.Role.ALTERS
                    && successions.state(entry) != State.REPLAYED
                    && alters.stream().noneMatch(alter -> alter.successor().id() == entry.id())) {
                Passage passage = new Passage(store.contents, catalog.subjectOf(entry), entry.definition());
                alters.add(new Alter(
                        entry,
                        passage,
                        RowMover.Target.of(store.contents, entry, passage),
                        successions.locate(entry, Word.FRONTIER)));
                commitsUntilLook = 0;
            }
        }
        return !alters.isEmpty();
    }

    @Override
    public void beforeCommit() {
        if (!alters.isEmpty() && --commitsUntilLook < 0) {
            commitsUntilLook = COMMITS_BETWEEN_LOOKS;
            abandonDeadAlters();
        }
        for (int i = alters.size() - 1; i >= 0; i--) {
            serve(alters.get(i));
        }
    }

    /**
     * After the attempt has run out of room: abandons the alter that may be to blame.
     *
     * @return true if the attempt should run again
     */
    public boolean giveWay(String lack) {
        if (servedIn != rows.set.generation) {
            return false;
        }
        Catalog.Entry successor = catalog.entry(served);
        Refusal.forRoom(lack).leaveAt(successions, successor);
        abandon(successor);
        return true;
    }

    RowMover mover() {
        if (mover == null) {
            mover = new RowMover(rows, values);
        }
        return mover;
    }

    private void serve(Alter alter) {
        long frontier = store.contents.region.getVolatileAt(alter.frontierPlace());
        int count = rows.set.size();
        int first = nextDue(alter.passage(), frontier, 0, count);
        if (first == count || !begin(alter)) {
            return;
        }
        for (int open = first; open < count; open = nextDue(alter.passage(), frontier, open + 1, count)) {
            touchTarget(alter, open);
        }
        for (int open = first; open < count; open = nextDue(alter.passage(), frontier, open + 1, count)) {
            copy(alter, open);
        }
    }

    /** The first open row from there on that must be copied, or else the count. */
    private int nextDue(Passage passage, long frontier, int from, int count) {
        RowSet set = rows.set;
        for (int open = from; open < count; open++) {
            long address = set.entry(open).address();
            if (RowAddress.objectId(address) == passage.subjectId
                    && set.isWritten(open)
                    && RowAddress.array(address) <= passage.rowArray
                    && Passage.position(RowAddress.array(address), RowAddress.index(address)) < frontier) {
                return open;
            }
        }
        return count;
    }

    /** Lets the cache misses on the successor's rows overlap. A queue's rows go to other cells, which are warm. */
    private void touchTarget(Alter alter, int open) {
        long address = rows.set.entry(open).address();
        long offset = alter.passage().isQueue
                ? 0
                : alter.target().arrays()[RowAddress.array(address)].find(RowAddress.index(address));
        if (offset != 0) {
            touched += store.contents.region.getPlain(offset);
        }
    }

    /** False if the successor has died. The epoch has changed then, and keeps this attempt from committing. */
    private boolean begin(Alter alter) {
        int id = alter.successor().id();
        if (!attempt.hazard.holds(RowAddress.of(id, 0, 0))) {
            return false;
        }
        store.contents.region.reached(Branch.MIRRORED);
        served = id;
        servedIn = rows.set.generation;
        rows.ignoreUserLimits();
        return true;
    }

    private void copy(Alter alter, int open) {
        RowMover rowMover = mover();
        rows.complete(open);
        String misfit = rowMover.misfit(alter.passage(), open);
        if (misfit != null) {
            store.contents.region.reached(Branch.REFUSED_BY_WRITER);
            Refusal.forValue(misfit).leaveAt(successions, alter.successor());
            abandon(alter.successor());
            rows.restart();
        }
        rowMover.move(alter.passage(), alter.target(), open);
    }

    private void abandon(Catalog.Entry successor) {
        rows.switches.abandon(successor);
        alters.removeIf(alter -> alter.successor().id() == successor.id());
    }

    /** Only when a writer gives up rests on the clock, and nothing that is stored does. */
    private void abandonDeadAlters() {
        for (int i = 0; i < alters.size(); i++) {
            Catalog.Entry successor = alters.get(i).successor();
            long now = System.currentTimeMillis();
            long heartbeat = successions.get(successor, Word.HEARTBEAT);
            if (heartbeat == 0) {
                successions.beat(successor, now);
            } else if (Math.abs(now - heartbeat) > PATIENCE_MILLIS) {
                abandon(successor);
                rows.restart();
            }
        }
    }
}
