package io.manyword.storage;

import io.manyword.memory.Liveness;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.clients.Connections;
import io.manyword.storage.clients.Lifetime;
import io.manyword.storage.clients.StakeHolders;
import io.manyword.storage.file.Format1Readers;
import io.manyword.storage.file.Witness;
import io.manyword.storage.opening.FileWatch;
import io.manyword.storage.opening.Medium;
import io.manyword.storage.opening.OpenOptions;
import io.manyword.storage.role.Role;
import io.manyword.storage.space.Reclaimer;
import io.manyword.storage.views.Views;
import java.io.UncheckedIOException;

/** One opener's hold on a store. Use its parts only within {@link Connections#whileOpen} or a client's guard. */
public final class OpenStore {
    public final Medium medium;
    public final Lifetime lifetime;
    public final StoreContents contents;
    public final Role role;
    public final Views views;
    public final Durability durability;
    public final NamedObjects objects;
    public final Connections connections;
    public final Format1Readers oldReaders;
    public final Reclaimer space;

    public OpenStore(Medium medium, OpenOptions options) {
        this.medium = medium;
        lifetime = new Lifetime(medium.name(), medium.closer());
        contents = new StoreContents(medium.region(), medium.header(), options.kinds());
        role = new Role(medium.name(), contents, !isReadOnly());
        views = new Views(
                medium.name(), contents, options.viewRules(medium.viewSite(), medium.liveness(), medium.session()));
        durability = new Durability(this, medium, contents, options);
        objects = new NamedObjects(this, contents.catalog);
        int slots = medium.header().limits().slots();
        Liveness locks = medium.liveness();
        Witness witness = medium.witness();
        if (locks != null) {
            StakeHolders.serve(contents.heap, medium.region(), medium.session(), locks);
        }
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
        oldReaders = new Format1Readers(medium.name(), contents.region);
        space = new Reclaimer(contents, oldReaders, connections, views, durability::cutOffOperations);
        if (locks != null) {
            contents.heap.reclaimWith(space::freeTheDead);
        }
        FileWatch watch = medium.watch();
        if (watch != null && locks != null) {
            // Before this opener's first commit, which a reader's view may not survive otherwise.
            tendViews();
            watch.alsoRun(this::tendViews);
        }
    }

    public boolean isReadOnly() {
        return medium.liveness() == null;
    }

    /** The path that it was opened with. */
    @Override
    public String toString() {
        return medium.name();
    }

    private boolean tendViews() {
        lifetime.enter();
        try {
            return views.tend();
        } catch (OutOfSpaceException | UncheckedIOException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not open a view for a reader", e);
            return true;
        } finally {
            lifetime.leave();
        }
    }

    void noteObjects() {
        Witness witness = medium.witness();
        if (witness != null) {
            witness.noteObjects();
        }
    }
}
