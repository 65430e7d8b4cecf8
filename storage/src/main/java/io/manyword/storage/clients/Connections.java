package io.manyword.storage.clients;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Gate;
import io.manyword.engine.rows.Mirror;
import io.manyword.engine.rows.Persistence;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.Tactics;
import io.manyword.memory.SlowEvent;
import io.manyword.storage.errors.StorageException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** The clients of one opener of a store. */
public final class Connections {
    /** How each client commits and waits. */
    public record Rules(
            Tactics tactics,
            Persistence persistence,
            Gate gate,
            @Nullable Mirror mirror,
            Supplier<? extends IdleStrategy> backOff) {}

    private final String store;
    private final int slotCount;
    private final Slots slots;
    private final Rules rules;
    private final Lifetime lifetime;
    private final @Nullable ClientTable table;
    private final Map<Long, Integer> localIndexes = new ConcurrentHashMap<>();
    private final AtomicInteger nextLocalIndex = new AtomicInteger();

    /** @param table null for a read-only opener */
    public Connections(
            String store, Slots slots, int slotCount, @Nullable ClientTable table, Rules rules, Lifetime lifetime) {
        this.store = store;
        this.slots = slots;
        this.slotCount = slotCount;
        this.table = table;
        this.rules = rules;
        this.lifetime = lifetime;
    }

    /** Runs a call of the store's with the file kept open. */
    public <T> T whileOpen(Supplier<T> call) {
        lifetime.enter();
        try {
            return call.get();
        } finally {
            lifetime.leave();
        }
    }

    /** Only within {@link #whileOpen}. */
    public Connection connect() {
        return connect(table);
    }

    /** As {@link #connect}, for a client that only reads, and takes no slot. */
    public Connection connectWithoutSlot() {
        return connect(null);
    }

    private Connection connect(@Nullable ClientTable clients) {
        IdleStrategy backOff =
                Objects.requireNonNull(rules.backOff().get(), "The supplier of idle strategies returned null");
        int slot = clients == null ? ClientTable.NONE : claim(clients);
        ClientGuard guard = lifetime.newGuard(() -> disconnect(slot));
        Connection connection;
        try {
            Attempt attempt = clients == null ? new Attempt(slots) : recover(clients, slot);
            guard.protectWith(attempt.hazard);
            connection = new Connection(slot, attempt, guard, backOff);
        } catch (RuntimeException | Error e) {
            guard.close();
            throw e;
        }
        lifetime.adopt(guard);
        return connection;
    }

    /** Finishes what the slot's client has left, if that is dead. Not in a read-only store. */
    public void recoverIfDead(int slot) {
        ClientTable clients = clientTable();
        if (clients.tryToClaim(slot)) {
            try {
                recover(clients, slot);
            } finally {
                clients.release(slot);
            }
        }
    }

    /** Not in a read-only store. */
    public ClientTable clientTable() {
        return Objects.requireNonNull(table);
    }

    /** Where each client keeps its state for the object whose catalog entry lies at {@code offset}. */
    public int localIndex(long offset) {
        return localIndexes.computeIfAbsent(offset, unused -> nextLocalIndex.getAndIncrement());
    }

    private int claim(ClientTable clients) {
        int slot = clients.claim();
        if (slot != ClientTable.NONE) {
            return slot;
        }
        int unprovable = clients.unprovableSlots();
        throw new StorageException(
                StorageException.Reason.NO_FREE_SLOT,
                store + " has no free slot: all "
                        + slotCount
                        + " are held. Close a client, or create the store with more StoreOptions.clientSlots."
                        + (unprovable == 0
                                ? ""
                                : " " + unprovable
                                        + " were taken under a lock file that has since been deleted or replaced, so"
                                        + " their clients cannot be proved dead. To free them, stop every process that uses the"
                                        + " store, copy the file, move the copy over it and accept that with Store.accept."));
    }

    private Attempt recover(ClientTable clients, int slot) {
        SlowEvent event = clients.isInherited(slot) ? new SlowEvent(SlowEvent.Kind.TAKE_OVER, store) : null;
        Attempt attempt = new Attempt(slots, slot, rules.tactics(), rules.persistence());
        attempt.passThrough(rules.gate());
        Mirror mirror = rules.mirror();
        if (mirror != null) {
            attempt.reportTo(mirror);
        }
        if (event != null) {
            event.finish("slot " + slot);
        }
        return attempt;
    }

    private void disconnect(int slot) {
        if (table != null && slot != ClientTable.NONE) {
            table.release(slot);
        }
    }
}
