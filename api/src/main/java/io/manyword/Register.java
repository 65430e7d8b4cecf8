package io.manyword;

import io.manyword.engine.llsc.Participant;
import io.manyword.engine.llsc.RegisterBlock;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.RowAddress;
import io.manyword.kinds.register.RegisterCell;
import io.manyword.kinds.register.RegisterKind;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.clients.Deadline;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * One row that clients read and replace as a whole. Any thread may use it, with a client of the same {@link Store}.
 *
 * <pre>{@code
 * Row copy = quote.loadLinked(client);
 * copy.add(bid, 1);
 * boolean stored = quote.storeConditional(client, copy);
 * }</pre>
 *
 * <p><b>Rows are reused.</b> A client has two for each register: one that {@link #read} refills, and one that
 * {@link #loadLinked} and {@link #update} refill. Copy out the values that are needed for longer. Threads that share a
 * client share these rows too, and may find them half refilled; that is not always detected.
 *
 * <p><b>Progress.</b> Every call but {@code update} is wait-free: it ends within a number of its own steps that is
 * linear in the row's size, whatever other clients do. In a read-only store, {@code read} and {@code loadLinked} are
 * lock-free: they start again if twice as many stores as there are client slots succeed during one copy. In a store that is fit for a journal the register is a transactional row, and every call is lock-free.
 *
 * <p><b>Versions.</b> A version counts the successful stores, from 0, even those that left the value as it was. It is
 * the same in every process. It returns to 0 on reaching 2<sup>51</sup> rounded down to a multiple of twice the client
 * slots, which takes 71 years at a million stores a second. Until then, the greater version is the newer. Without a journal, a snapshot starts it again.
 *
 * <p>A register takes no part in transactions. Only a client's first call on it allocates.
 */
public final class Register {

    private record Local(RegisterCell cell, DetachedRow linkedRow, DetachedRow readRow, Attempt attempt) {}

    private final Store store;
    private final Layout layout;
    private final Field anyField;
    private final long offset;
    private final long address;

    /** Null where the register is a transactional row. */
    private final @Nullable RegisterBlock block;

    private final ClientLocal<Local> locals;

    Register(Store store, String name, Layout layout, Catalog.Entry entry) {
        this.store = store;
        this.layout = layout;
        this.anyField = layout.fields().get(0);
        this.offset = entry.offset();
        this.address = RowAddress.of(entry.id(), 0, 0);
        this.block = store.contents.isRowsOnly() ? null : RegisterKind.blockOf(store.contents, entry);
        this.locals = new ClientLocal<>(store, "Register " + name + " in " + store, entry, this::newLocal);
    }

    /** The register's name in its store. */
    public String name() {
        return locals.name();
    }

    /** The fields of its row. */
    public Layout layout() {
        return layout;
    }

    /** Returns a copy of the current value. It leaves the client's link, and the row that came with it, alone. */
    public Row read(Client client) {
        Local local = locals.peek(client);
        if (local != null && tryToFill(client, local.readRow) != RegisterBlock.OVERTAKEN) {
            return local.readRow;
        }
        return guardedRead(client);
    }

    /**
     * Returns a copy of the current value, and links the client to it until the next successful store by anyone. A
     * client has one link for each register, and may hold any number at once.
     */
    public Row loadLinked(Client client) {
        Local local = locals.peek(client);
        if (local != null) {
            long seen = tryToFill(client, local.linkedRow);
            if (seen != RegisterBlock.OVERTAKEN && local.cell instanceof RegisterCell.WaitFree own) {
                own.participant().linkTo(seen);
                return local.linkedRow;
            }
        }
        return guardedLoad(client);
    }

    /** Whether the client has a link that no store has broken. */
    public boolean validate(Client client) {
        client.guard.enter();
        try {
            return locals.get(client).cell.validate();
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            locals.endRead(client);
        }
    }

    /**
     * Replaces the value and returns true, exactly if the client has a link that no store has broken. Even a store of
     * an equal value breaks a link. Either way, the client has no link afterwards.
     *
     * @param row any row of an equal layout, wherever it came from
     * @throws IllegalArgumentException if the row has another layout; the link is kept
     * @throws IllegalStateException if the store is read-only
     */
    public boolean storeConditional(Client client, Row row) {
        if (row.layout().identity() != layout.identity()) {
            throw ofAnotherLayout(row);
        }
        client.guard.enter();
        try {
            return store(writer(client), row);
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    /**
     * Loads the value, lets the function change it and stores it, until that succeeds. Returns the row as it was
     * stored, and leaves the client without a link. It is lock-free: it starts again only if another store succeeded.
     *
     * <p><b>The function may run more than once</b>, and must not call the client. If it throws, nothing is stored.
     *
     * @throws IllegalStateException if the store is read-only
     */
    public Row update(Client client, Consumer<Row> function) {
        return update(client, (row, body) -> body.accept(row), function);
    }

    /** As {@link #update(Client, Consumer)}, with an argument so that the function need capture nothing. */
    public <A extends @Nullable Object> Row update(Client client, BiConsumer<Row, A> function, A argument) {
        client.guard.enter();
        try {
            return untilStored(client, writer(client), function, argument);
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    /** The current version. It reads one word, so it is the cheap way to watch for a change. */
    public long version(Client client) {
        if (block != null && locals.peek(client) != null && client.guard.isFree()) {
            long version = block.version();
            locals.checkAfterRead(client);
            return version;
        }
        client.guard.enter();
        try {
            return locals.get(client).cell.version();
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            locals.endRead(client);
        }
    }

    /**
     * Idles until the {@link #version} is no longer the given one.
     *
     * @return false if the time ran out
     */
    public boolean awaitChange(Client client, long version, Duration timeout, IdleStrategy idle)
            throws InterruptedException {
        Deadline deadline = new Deadline(timeout, idle);
        while (version(client) == version) {
            if (!deadline.pause(client.guard)) {
                return false;
            }
        }
        return true;
    }

    /**
     * The version of the value that a row was filled with. Once a client has stored its row from {@link #loadLinked}
     * or {@link #update}, it is the version that the store made.
     *
     * @throws IllegalArgumentException if this register did not return the row
     */
    public long versionOf(Row row) {
        if (row instanceof DetachedRow copy
                && copy.source instanceof Register source
                && source.store == store
                && source.address == address) {
            return copy.version;
        }
        throw new IllegalArgumentException(
                "This row did not come from register " + this + ". Pass one that its read or loadLinked returned.");
    }

    @Override
    public String toString() {
        return name() + " in " + store;
    }

    /** A copy that writes nothing to the store and leaves the client's buffer alone, so it need not enter the guard. */
    private long tryToFill(Client client, DetachedRow row) {
        if (block == null || !client.guard.isFree()) {
            return RegisterBlock.OVERTAKEN;
        }
        try {
            long seen = block.tryRead(row.words);
            row.version = RegisterBlock.versionOf(seen);
            return seen;
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            // Outside the guard nothing keeps a dropped register's block from reuse.
            locals.checkAfterRead(client);
        }
    }

    private Row guardedLoad(Client client) {
        client.guard.enter();
        try {
            return load(locals.get(client));
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            locals.endRead(client);
        }
    }

    private Row guardedRead(Client client) {
        client.guard.enter();
        try {
            Local local = locals.get(client);
            local.readRow.version = local.cell.read(local.readRow.words);
            return local.readRow;
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            locals.endRead(client);
        }
    }

    private <A extends @Nullable Object> Row untilStored(
            Client client, Local local, BiConsumer<Row, A> function, A argument) {
        try {
            for (boolean first = true; ; first = false) {
                Row row = load(local);
                function.accept(row, argument);
                client.guard.checkOpen();
                if (store(local, row)) {
                    return row;
                }
                if (first) {
                    client.backOff.reset();
                }
                Uninterruptibly.idle(client.backOff);
            }
        } finally {
            // If the function threw, the caller must not be left with a link that it never asked for.
            local.cell.unlink();
        }
    }

    private static Row load(Local local) {
        local.linkedRow.version = local.cell.loadLinked(local.linkedRow.words);
        return local.linkedRow;
    }

    private boolean store(Local local, Row row) {
        boolean stored = local.cell.storeConditional(row.readable(anyField), row.start);
        if (stored && block != null) {
            local.attempt.countOtherChange();
        }
        if (stored && row == local.linkedRow) {
            local.linkedRow.version = local.cell.versionAfter(local.linkedRow.version);
        }
        return stored;
    }

    private Local writer(Client client) {
        Local local = locals.get(client);
        if (client.slot == ClientTable.NONE) {
            throw store.readOnly("store to register " + name());
        }
        return local;
    }

    private Local newLocal(Client client) {
        RegisterCell cell = block == null
                ? new RegisterCell.InRow(client.connection, offset, address, layout.words, () -> locals.check(client))
                : new RegisterCell.WaitFree(
                        block,
                        client.slot == ClientTable.NONE ? new Participant(block) : new Participant(block, client.slot));
        return new Local(cell, new DetachedRow(layout, this), new DetachedRow(layout, this), client.attempt);
    }

    private IllegalArgumentException ofAnotherLayout(Row row) {
        return new IllegalArgumentException("Register " + this + " has layout \"" + layout + "\", but the row has \""
                + row.layout() + "\". Copy the values into the row that loadLinked returned.");
    }
}
