package io.manyword.storage;

import io.manyword.memory.Liveness;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.clients.Connections;
import io.manyword.storage.clients.Lifetime;
import io.manyword.storage.file.Witness;
import io.manyword.storage.opening.Medium;
import io.manyword.storage.opening.OpenOptions;
import io.manyword.storage.role.Role;

/** One opener's hold on a store. Use its parts only within {@link Connections#whileOpen} or a client's guard. */
public final class OpenStore {
    public final Medium medium;
    public final Lifetime lifetime;
    public final StoreContents contents;
    public final Role role;
    public final Durability durability;
    public final NamedObjects objects;
    public final Connections connections;

    public OpenStore(Medium medium, OpenOptions options) {
        this.medium = medium;
        lifetime = new Lifetime(medium.name(), medium.closer());
        contents = new StoreContents(medium.region(), medium.header(), options.kinds());
        role = new Role(medium.name(), contents);
        durability = new Durability(this, medium, contents, options);
        objects = new NamedObjects(this, contents.catalog);
        int slots = medium.header().limits().slots();
        Liveness locks = medium.liveness();
        Witness witness = medium.witness();
        connections = new Connections(
                medium.name(),
                contents.slots,
                slots,
                locks == null ? null : ClientTable.ofClients(medium.region(), slots, medium.session(), locks),
                new Connections.Rules(
                        options.tactics(),
                        durability.forCommits(),
                        role,
                        witness == null ? null : witness.mirror(),
                        options.backOff()),
                lifetime);
    }

    public boolean isReadOnly() {
        return medium.liveness() == null;
    }

    /** The path that it was opened with. */
    @Override
    public String toString() {
        return medium.name();
    }

    void noteObjects() {
        Witness witness = medium.witness();
        if (witness != null) {
            witness.noteObjects();
        }
    }
}
