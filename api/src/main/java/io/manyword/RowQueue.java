package io.manyword;

import io.manyword.engine.queue.QuickRing;
import io.manyword.engine.queue.Ring;
import io.manyword.kinds.queue.QueueKind;
import io.manyword.kinds.shape.Follower;
import io.manyword.storage.catalog.Catalog;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A bounded first-in, first-out queue of rows, for any number of producers and consumers. Any thread may use it, with a
 * client of the same {@link Store}.
 *
 * <p>In a {@link Transaction}, taking a row, acting on it and passing on a result are one atomic step. The methods here
 * are each a transaction of their own, and are the faster way to do just that. To wait for a row or for room, use {@link Client#await}.
 */
public final class RowQueue {
    final Handle handle;
    final Follower<RowQueue> follower;
    private final OlderRow.@Nullable Lens lens;
    private final Layout layout;
    private final Ring ring;
    private final ClientLocal<Local> locals;

    /** What one client keeps for the queue. */
    private static final class Local {
        /** Where a poll leaves its row. */
        Row row;

        /** For a quick try, if the rows of the {@link #holder}'s entry have the handle's own layout and no long values. */
        @Nullable
        QuickRing quick;

        Handle holder;

        Local(Row row, Handle holder) {
            this.row = row;
            this.holder = holder;
        }

        boolean take(@Nullable Row source) {
            if (source != null) {
                row = OlderRow.copyOut(source, row);
            }
            return source != null;
        }
    }

    RowQueue(Store store, Handle.Outlook outlook, Catalog.Entry entry) {
        layout = outlook.layout();
        lens = outlook.lens();
        String title = "Queue " + entry.definition().name() + " in " + store;
        handle = new Handle(store, title, entry, outlook.age());
        ring = QueueKind.ringOf(entry);
        follower = handle.follower(next -> new RowQueue(store, outlook.onto(next, store), next));
        locals = new ClientLocal<>(store, title, entry, outlook.age(), client -> new Local(layout.newRow(), handle));
    }

    /** The name that the queue has now. */
    public String name() {
        return handle.presentName();
    }

    /** The fields of each row, as this handle has them. An {@linkplain Store#alter alter} does not change that. */
    public Layout layout() {
        return layout;
    }

    /** The most rows that the queue holds now. {@link Store#resize} raises that. */
    public long capacity() {
        RowQueue now = handle.isUsableBy(handle.store) ? this : follower.quickly(Long.MAX_VALUE);
        return now != null
                ? now.ring.capacity()
                : Long.parseLong(follower.entry().definition().size());
    }

    /** Adds the values of {@code row}, which has an equal layout. False if the queue is full. */
    public boolean offer(Client client, Row row) {
        Objects.requireNonNull(row, "row");
        client.guard.enter();
        try {
            int result = tryToOffer(quickRing(client, locals.getWhileFollowing(client)), row);
            return result == QuickRing.GAVE_UP ? offerInTransaction(client, row) : result == QuickRing.DONE;
        } finally {
            client.guard.exit();
        }
    }

    /** Takes the oldest row, or returns null. The client has one copy for each queue, which its next poll refills. */
    public @Nullable Row poll(Client client) {
        client.guard.enter();
        try {
            Local local = locals.getWhileFollowing(client);
            int result = tryToPoll(quickRing(client, local), local.row);
            boolean taken = result == QuickRing.GAVE_UP ? pollInTransaction(client, local) : result == QuickRing.DONE;
            return taken ? local.row : null;
        } finally {
            client.guard.exit();
        }
    }

    /** The exact number of rows in the queue at one instant. */
    public long size(Client client) {
        return client.computeLong((tx, queue) -> tx.size(queue), this);
    }

    /**
     * Removes all rows in one atomic step. The queue's handles go on working in every process.
     *
     * @throws StoreFullException if the file cannot grow by the size of the queue; nothing is changed
     */
    public void clear(Client client) {
        handle.clear(client, follower);
    }

    @Override
    public String toString() {
        return name() + " in " + handle.store;
    }

    @Nullable
    Row offerIn(Transaction tx) {
        int cell = ring.offer(tx.rows);
        return cell == Ring.NONE ? null : OlderRow.Lens.showNew(lens, tx.handleOn(cell, Ring.VALUE, layout));
    }

    /** The row that it returns is a copy, since the cell may be filled again in the same transaction. */
    @Nullable
    Row oldestIn(Transaction tx, boolean take) {
        int head = ring.openHead(tx.rows);
        int cell = ring.oldest(tx.rows, head);
        if (cell == Ring.NONE) {
            return null;
        }
        Row copy = OlderRow.Lens.show(lens, tx.copyOf(cell, Ring.VALUE, layout));
        if (take) {
            if (layout.shape.hasLongValues()) {
                tx.rows.writeUserRow(cell);
                tx.values.releaseAll(tx.rows.set.entry(cell), tx.rows.values(), tx.rows.start(cell));
            }
            ring.take(tx.rows, head, cell);
            tx.killHandleOn(cell);
        }
        return copy;
    }

    @Nullable
    Row rowIn(Transaction tx, long position) {
        if (position < 0) {
            throw new IndexOutOfBoundsException("Position " + position + " is out of range: the oldest row is at 0.");
        }
        int cell = ring.at(tx.rows, position);
        return cell == Ring.NONE ? null : OlderRow.Lens.show(lens, tx.copyOf(cell, Ring.VALUE, layout));
    }

    long sizeIn(Transaction tx) {
        return ring.size(tx.rows);
    }

    private int tryToOffer(@Nullable QuickRing quick, Row row) {
        try {
            return quick != null
                            && row instanceof DetachedRow source
                            && row.isLive()
                            && row.layoutKey == layout.identity()
                    ? quick.offer(source.words)
                    : QuickRing.GAVE_UP;
        } catch (RuntimeException e) {
            throw handle.store.translate(e);
        }
    }

    private int tryToPoll(@Nullable QuickRing quick, Row target) {
        try {
            return quick != null && target instanceof DetachedRow copy ? quick.poll(copy.words) : QuickRing.GAVE_UP;
        } catch (RuntimeException e) {
            throw handle.store.translate(e);
        }
    }

    private boolean offerInTransaction(Client client, Row row) {
        return client.runner.untilCommitted(
                (runner, queue, source) -> copy(source, runner.transaction.offer(queue)), this, row);
    }

    private boolean pollInTransaction(Client client, Local local) {
        return client.runner.untilCommitted(
                (runner, queue, target) -> target.take(runner.transaction.poll(queue)), this, local);
    }

    /** Null unless a commit to the queue would have nothing to do but write an end and a cell. */
    private @Nullable QuickRing quickRing(Client client, Local local) {
        QuickRing quick = local.quick;
        Handle holder = local.holder;
        return quick != null && quick.isAdmitted() && holder.isAliveIn(holder.region) ? quick : admit(client, local);
    }

    private @Nullable QuickRing admit(Client client, Local local) {
        RowQueue now = handle.isAliveIn(handle.region) ? this : follower.quickly(Long.MAX_VALUE);
        if (now == null
                || now.lens != null
                || layout.shape.hasLongValues()
                || client.store.isReadOnly()
                || !client.runner.transaction.upkeep.ignores(now.handle.entry.id())) {
            return null;
        }
        QuickRing quick = local.quick;
        if (quick == null || local.holder.entry.id() != now.handle.entry.id()) {
            quick = new QuickRing(client.attempt, now.ring);
            local.quick = quick;
        }
        local.holder = now.handle;
        return quick.admit() ? quick : null;
    }

    private static boolean copy(Row source, @Nullable Row target) {
        if (target == null) {
            return false;
        }
        target.copyFrom(source);
        return true;
    }
}
