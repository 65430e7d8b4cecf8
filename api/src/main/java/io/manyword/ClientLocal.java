package io.manyword;

import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.clients.ClientTable;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The state that a named object keeps for each client, found with one array access. All handles on the object share
 * it. It lives in the {@link Client}, so a slot's next holder starts afresh.
 */
final class ClientLocal<S> {
    private static final int OFFSET_BITS = 48;

    private final Handle handle;
    private final int index;
    private final Function<Client, S> factory;

    /** @param object names the object in errors */
    ClientLocal(Store store, String object, Catalog.Entry entry, Function<Client, S> factory) {
        this(store, object, entry, 0, factory);
    }

    /** @param age as a {@link Handle.Outlook} has it, since handles with different layouts share nothing */
    ClientLocal(Store store, String object, Catalog.Entry entry, int age, Function<Client, S> factory) {
        this.handle = new Handle(store, object, entry);
        this.index = store.localIndex(entry.place() | (long) age << OFFSET_BITS);
        this.factory = factory;
    }

    /** For an object whose handles follow it from entry to entry, and find out for themselves when it is dropped. */
    S getWhileFollowing(Client client) {
        handle.checkStore(client.store);
        S state = stateOf(client);
        return state != null ? state : create(client);
    }

    /**
     * Null if the client has no state yet, or belongs to another store, or the object is dropped. Outside the client's guard, rely only on the
     * state's final fields.
     */
    @Nullable
    S peek(Client client) {
        return handle.isUsableBy(client.store) ? stateOf(client) : null;
    }

    /** Creates the state on first use, and refuses a client of another store. Only within the client's guard. */
    S get(Client client) {
        check(client);
        return getWhileFollowing(client);
    }

    /** Leaves the client's guard after a read. A client with no slot holds nothing, so it may have read another object's block. */
    void endRead(Client client) {
        client.guard.exit();
        if (client.slot == ClientTable.NONE) {
            checkAfterRead(client);
        }
    }

    /** As {@link #check}, after reads that nothing has held the object for. */
    void checkAfterRead(Client client) {
        VarHandle.acquireFence();
        check(client);
    }

    /** The name that the object has now, or had last. */
    String name() {
        return handle.presentName();
    }

    /** Throws if the object has been dropped. */
    void check(Client client) {
        handle.check(client.store);
    }

    @SuppressWarnings("unchecked") // An index belongs to one object, whose kind fixes S.
    private @Nullable S stateOf(Client client) {
        @Nullable Object[] locals = client.locals;
        return index < locals.length ? (S) locals[index] : null;
    }

    private S create(Client client) {
        // A client that outlives many objects must not keep what it had for each.
        for (Iterator<ClientLocal<?>> owners = client.owners.iterator(); owners.hasNext(); ) {
            ClientLocal<?> owner = owners.next();
            if (client.store.contents.catalog.isMarkedDropped(owner.handle.entry)) {
                client.locals[owner.index] = null;
                owners.remove();
            }
        }
        client.owners.add(this);
        if (index >= client.locals.length) {
            client.locals = Arrays.copyOf(client.locals, 2 * index + 1);
        }
        S state = factory.apply(client);
        client.locals[index] = state;
        return state;
    }
}
