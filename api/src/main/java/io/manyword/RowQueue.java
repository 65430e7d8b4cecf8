package io.manyword;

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
 * are each a transaction of their own. To wait for a row or for room, use {@link Client#await}.
 */
public final class RowQueue {
    final Handle handle;
    final Follower<RowQueue> follower;
    private final String name;
    private final Layout layout;
    private final Ring ring;
    private final ClientLocal<Row> copies;

    RowQueue(Store store, String name, Layout layout, Catalog.Entry entry) {
        this.name = name;
        this.layout = layout;

        String title = "Queue " + name + " in " + store;
        handle = new Handle(store, title, entry);
        ring = QueueKind.ringOf(entry);
        follower = handle.follower(next -> new RowQueue(store, name, layout, next));
        copies = new ClientLocal<>(store, title, entry, client -> layout.newRow());
    }

    /** The queue's name in its store. */
    public String name() {
        return name;
    }

    /** The fields of each row. */
    public Layout layout() {
        return layout;
    }

    /** The most rows that the queue holds, which was fixed when it was created. */
    public long capacity() {
        return ring.capacity();
    }

    /** Adds the values of {@code row}, which has an equal layout. False if the queue is full. */
    public boolean offer(Client client, Row row) {
        Objects.requireNonNull(row, "row");
        return client.runner.run((runner, queue, source) -> copy(source, runner.transaction.offer(queue)), this, row);
    }

    /** Takes the oldest row, or returns null. The client has one copy for each queue, which its next poll refills. */
    public @Nullable Row poll(Client client) {
        client.guard.enter();
        try {
            Row copy = copies.getWhileFollowing(client);
            return client.runner.untilCommitted(
                            (runner, queue, target) -> copy(runner.transaction.poll(queue), target), this, copy)
                    ? copy
                    : null;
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
        return name + " in " + handle.store;
    }

    @Nullable
    Row offerIn(Transaction tx) {
        int cell = ring.offer(tx.rows);
        return cell == Ring.NONE ? null : tx.handleOn(cell, Ring.VALUE, layout);
    }

    /** The row that it returns is a copy, since the cell may be filled again in the same transaction. */
    @Nullable
    Row oldestIn(Transaction tx, boolean take) {
        int head = ring.openHead(tx.rows);
        int cell = ring.oldest(tx.rows, head);
        if (cell == Ring.NONE) {
            return null;
        }
        Row copy = tx.copyOf(cell, Ring.VALUE, layout);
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
        return cell == Ring.NONE ? null : tx.copyOf(cell, Ring.VALUE, layout);
    }

    long sizeIn(Transaction tx) {
        return ring.size(tx.rows);
    }

    private static boolean copy(@Nullable Row source, @Nullable Row target) {
        if (source == null || target == null) {
            return false;
        }
        target.copyFrom(source);
        return true;
    }
}
