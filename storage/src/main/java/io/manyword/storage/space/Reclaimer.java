package io.manyword.storage.space;

import io.manyword.engine.heap.Eras;
import io.manyword.engine.rows.Hazard;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Lives;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.Connections;
import io.manyword.storage.file.Format1Readers;
import io.manyword.storage.views.Views;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/**
 * Frees the blocks of dropped objects. Any thread of a writable opener may do so at any time, and go on from where another
 * was killed.
 *
 * <ol>
 *   <li>It cuts off the commits under way, after which none to the object can succeed, and stamps the object's death.
 *   <li>It leaves the object for later if a client's hazard, a pin or a view meets its life. Nobody who comes later can reach it.
 *       It leaves all objects while {@link Format1Readers} remain.
 *   <li>It frees the blocks, and stamps the object as freed.
 * </ol>
 */
public final class Reclaimer {
    /** Rare branches. */
    public enum Branch {
        KEPT_FOR_CLIENT,
        KEPT_FOR_PIN,
        NO_ROOM_TO_FREE,
        FREED
    }

    private final StoreContents store;
    private final Catalog catalog;
    private final Lives lives;
    private final Connections connections;
    private final Views views;
    private final Runnable cutOff;
    private final Format1Readers oldReaders;

    /** An era in which every dead object had been freed. */
    private volatile long tidyEra = -1;

    public Reclaimer(
            StoreContents store, Format1Readers oldReaders, Connections connections, Views views, Runnable cutOff) {
        this.store = store;
        this.connections = connections;
        this.views = views;
        this.cutOff = cutOff;
        this.oldReaders = oldReaders;
        catalog = store.catalog;
        lives = catalog.lives;
    }

    /** Frees all that it can, after taking over from dead clients that are in the way. Not in the middle of a commit. */
    public void reclaim() {
        try {
            stampAndFree();
        } catch (OutOfSpaceException e) {
            // The drop has taken effect, and the next one or the next creation frees the blocks.
            store.region.reached(Branch.NO_ROOM_TO_FREE);
        }
    }

    private void stampAndFree() {
        store.heap.clearStakesOfTheDead();
        catalog.discardAbandonedDrafts();
        List<Catalog.Entry> dropped = droppedEntries();
        if (dropped.isEmpty()) {
            return;
        }
        if (dropped.stream().anyMatch(entry -> lives.death(entry.place()) == 0)) {
            cutOff.run();
            dropped.forEach(entry -> lives.stampDeath(entry.place()));
        }
        if (oldReaders.remain()) {
            return;
        }
        views.endAbandoned();
        slots().filter(slot -> dropped.stream().anyMatch(entry -> isHeldBy(slot, entry)))
                .forEach(connections::recoverIfDead);
        dropped.forEach(this::tryToFree);
    }

    /** Frees what clients still held when it was dropped. It disturbs nobody, and costs one read if there is nothing. */
    public void freeTheDead() {
        long era = store.heap.eras.now();
        if (era == tidyEra) {
            return;
        }
        List<Catalog.Entry> dropped = droppedEntries();
        if (!dropped.isEmpty() && oldReaders.remain()) {
            return;
        }
        boolean tidy = true;
        for (Catalog.Entry entry : dropped) {
            // The era of a death begins before its stamp is written.
            tidy &= lives.death(entry.place()) != 0 && tryToFree(entry);
        }
        if (tidy) {
            tidyEra = era;
        }
    }

    private List<Catalog.Entry> droppedEntries() {
        return catalog.unfreedEntries().stream().filter(catalog::mayBeFreed).toList();
    }

    private boolean tryToFree(Catalog.Entry entry) {
        // Twice: a helper takes on the span of the client that it helps, who may then finish before its slot is read.
        for (int pass = 0; pass < 2; pass++) {
            if (isHeldByAClient(entry)) {
                store.region.reached(Branch.KEPT_FOR_CLIENT);
                return false;
            }
        }
        long birth = lives.birth(entry.place());
        long death = lives.death(entry.place());
        LongPredicate meets = span -> Eras.meets(span, birth, death);
        if (store.heap.anyPin(meets) || store.slots.views.anyEras(meets)) {
            store.region.reached(Branch.KEPT_FOR_PIN);
            return false;
        }
        // An object of format 1 has its flag in its block's header.
        if (!store.heap.free(Catalog.dataCell(entry), birth == 0)) {
            return false;
        }
        lives.stampFreed(entry.place());
        store.region.reached(Branch.FREED);
        return true;
    }

    private boolean isHeldByAClient(Catalog.Entry entry) {
        long birth = lives.birth(entry.place());
        long death = lives.death(entry.place());
        return slots().anyMatch(slot -> Hazard.holds(store.slots, slot, birth, death));
    }

    private boolean isHeldBy(int slot, Catalog.Entry entry) {
        return Hazard.holds(store.slots, slot, lives.birth(entry.place()), lives.death(entry.place()));
    }

    private IntStream slots() {
        return IntStream.range(0, store.header.limits().slots());
    }
}
