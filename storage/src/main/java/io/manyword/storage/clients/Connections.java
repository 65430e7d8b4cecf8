package io.manyword.storage.clients;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Gate;
import io.manyword.engine.rows.Mirror;
import io.manyword.engine.rows.Persistence;
import io.manyword.engine.rows.Preserver;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.Tactics;
import io.manyword.memory.SlowEvent;
import io.manyword.storage.errors.StorageException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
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

    /** What one client has to give back. */
    private static final class Seat {
        final int slot;

        @Nullable
        Preserver preserver;

        Seat(int slot) {
            this.slot = slot;
        }
    }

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
        IdleStrategy backOff =
                Objects.requireNonNull(rules.backOff().get(), "The supplier of idle strategies returned null");
        if (table != null) {
            endAbandonedSnapshots(table);
        }
        int slot = table == null ? ClientTable.NONE : claim(table);
        Seat seat = new Seat(slot);
        ClientGuard guard = lifetime.newGuard(() -> disconnect(seat));
        Connection connection;
        try {
            Attempt attempt = table == null ? new Attempt(slots) : recover(table, seat);
            connection = new Connection(slot, attempt, guard, backOff);
        } catch (RuntimeException | Error e) {
            guard.close();
            throw e;
        }
        lifetime.adopt(guard);
        return connection;
    }

    /** Not in a read-only store. */
    public ClientTable clientTable() {
        return Objects.requireNonNull(table);
    }

    /** Where each client keeps its state for the object at {@code offset}. */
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

    /** Writers go on saving rows for a dead client's snapshot, so its slot is not left until someone needs it. */
    private void endAbandonedSnapshots(ClientTable clients) {
        for (int slot = 0; slot < slotCount; slot++) {
            if (slots.isTakingSnapshot(slot) && clients.tryToClaim(slot)) {
                try {
                    recover(clients, new Seat(slot)).preserver().close();
                } finally {
                    clients.release(slot);
                }
            }
        }
    }

    private Attempt recover(ClientTable clients, Seat seat) {
        SlowEvent event = clients.isInherited(seat.slot) ? new SlowEvent(SlowEvent.Kind.TAKE_OVER, store) : null;
        Attempt attempt = new Attempt(slots, seat.slot, rules.tactics(), rules.persistence());
        seat.preserver = attempt.preserver();
        attempt.passThrough(rules.gate());
        Mirror mirror = rules.mirror();
        if (mirror != null) {
            attempt.reportTo(mirror);
        }
        if (event != null) {
            event.finish("slot " + seat.slot);
        }
        return attempt;
    }

    private void disconnect(Seat seat) {
        try {
            CloseHelper.close(seat.preserver);
        } finally {
            if (table != null) {
                table.release(seat.slot);
            }
        }
    }
}
