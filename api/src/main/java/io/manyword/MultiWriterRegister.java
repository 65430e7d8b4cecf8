package io.manyword;

import io.manyword.engine.multiwriter.MultiWriterBlock;
import io.manyword.engine.multiwriter.Shape;
import io.manyword.kinds.multiwriter.MultiWriterKind;
import io.manyword.kinds.multiwriter.MultiWriterSeats;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.clients.ClientTable;
import org.jspecify.annotations.Nullable;

/**
 * One row that a fixed number of clients overwrite and read, with no atomic instruction on the store but loads and
 * stores. Unlike a store to a {@link Register}, a write never fails and never repeats; nor can it depend on the value
 * that it replaces. Any thread may use it, with a client of the same {@link Store}.
 *
 * <pre>{@code
 * MultiWriterRegister latest = MultiWriterRegister.open(store, "latest", quote, 4, 2, Protocol.ONE_TO_MANY);
 * Row row = latest.newRow();
 * row.set(bid, 101);
 * latest.write(client, row);
 * long seen = latest.read(client).get(bid);
 * }</pre>
 *
 * <p><b>Seats.</b> A client's first write takes a writer's seat, and its first read a reader's. It keeps them until it
 * is closed or dies. Taking a seat allocates, uses a CAS and may ask the kernel whether a holder is dead.
 *
 * <p><b>Progress.</b> With a seat, every call is wait-free and allocates nothing. A write whose client died takes
 * effect whole or not at all. With {@link Protocol#ONE_TO_ONE} that may be as late as when its seat is next taken.
 *
 * <p>It takes no part in transactions. A snapshot, or a store recovered from its journal, has it as a row of zeros.
 */
public final class MultiWriterRegister {
    /** How the participants pass values on. Both give the same results. */
    public enum Protocol {
        /** Each writer shows its value to everybody at once. The faster and smaller of the two. */
        ONE_TO_MANY,
        /** No word is shared by more than two participants. Space is quadratic in their number. */
        ONE_TO_ONE
    }

    /** Writer and reader are null until used, and after a call that threw: a new one resumes from the store. */
    private static final class Local {
        final DetachedRow row;
        MultiWriterBlock.@Nullable Writer writer;
        MultiWriterBlock.@Nullable Reader reader;

        Local(DetachedRow row) {
            this.row = row;
        }
    }

    private final Store store;
    private final Layout layout;
    private final Field anyField;
    private final MultiWriterBlock block;
    private final MultiWriterSeats writerSeats;
    private final MultiWriterSeats readerSeats;
    private final ClientLocal<Local> locals;

    private MultiWriterRegister(Store store, String name, Layout layout, Shape shape, Protocol protocol) {
        this.store = store;
        this.layout = layout;
        anyField = layout.fields().get(0);
        Catalog.Entry entry =
                store.join(MultiWriterKind.INSTANCE, name, layout, MultiWriterKind.size(shape, protocol.name()));
        long offset = entry.offset();
        block = MultiWriterKind.blockOf(store.contents, entry);
        String title = "Multi-writer register " + name + " in " + store;
        writerSeats = new MultiWriterSeats(store.storage, title, "writer", offset, shape.writers());
        readerSeats = new MultiWriterSeats(
                store.storage, title, "reader", offset + (long) shape.writers() * Long.BYTES, shape.readers());
        locals = new ClientLocal<>(store, title, entry, client -> new Local(new DetachedRow(layout, this)));
    }

    /**
     * Creates a register that holds a row of zeros, or joins it if it exists.
     *
     * @param writers how many live clients may have written, from 1 to 64
     * @param readers how many live clients may have read, from 1 to 64
     * @throws MismatchException if the name is taken by something else, or any other argument differs from its creator's
     * @throws StoreFullException if the file cannot grow to hold it
     * @throws java.util.NoSuchElementException if it does not exist and the store is read-only
     */
    public static MultiWriterRegister open(
            Store store, String name, Layout layout, int writers, int readers, Protocol protocol) {
        return store.whileOpen(() ->
                new MultiWriterRegister(store, name, layout, new Shape(writers, readers, layout.words), protocol));
    }

    /** The register's name in its store. */
    public String name() {
        return locals.name();
    }

    /** The fields of its row. */
    public Layout layout() {
        return layout;
    }

    /** Allocates a row of zeros, to be filled and written any number of times. */
    public Row newRow() {
        return new DetachedRow(layout, this);
    }

    /**
     * Returns a copy of the current value. The client's next read of this register refills the same row.
     *
     * @throws IllegalStateException if other clients hold all readers' seats, or the store is read-only
     */
    public Row read(Client client) {
        client.guard.enter();
        try {
            Local local = locals.get(client);
            MultiWriterBlock.Reader reader = local.reader;
            if (reader == null) {
                reader = block.reader(seat(readerSeats, client));
            }
            local.reader = null;
            reader.read(local.row.words);
            local.reader = reader;
            return local.row;
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    /**
     * Replaces the value.
     *
     * @param row any row of an equal layout, wherever it came from
     * @throws IllegalArgumentException if the row has another layout
     * @throws IllegalStateException if other clients hold all writers' seats, or the store is read-only
     */
    public void write(Client client, Row row) {
        if (row.layout().identity() != layout.identity()) {
            throw new IllegalArgumentException("Multi-writer register " + this + " has layout \"" + layout
                    + "\", but the row has \"" + row.layout() + "\". Copy the values into a row from newRow.");
        }
        client.guard.enter();
        try {
            long[] words = row.readable(anyField);
            Local local = locals.get(client);
            MultiWriterBlock.Writer writer = local.writer;
            if (writer == null) {
                writer = block.writer(seat(writerSeats, client));
            }
            local.writer = null;
            writer.write(words, row.start);
            local.writer = writer;
            client.attempt.countOtherChange();
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    @Override
    public String toString() {
        return name() + " in " + store;
    }

    private int seat(MultiWriterSeats seats, Client client) {
        if (client.slot == ClientTable.NONE) {
            throw store.readOnly("use multi-writer register " + name() + ", where even a read writes to the file");
        }
        return seats.seatOf(client.connection);
    }
}
