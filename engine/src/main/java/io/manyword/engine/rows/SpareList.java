package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import java.util.Arrays;

/** One client's spare buffers of one size class, allocated as its transactions first need them. */
final class SpareList {
    private final Slots slots;
    private final int slot;
    private final int sizeClass;
    private long[] versions = new long[0];
    private long[] places = new long[0];
    private int loaded;

    SpareList(Slots slots, int slot, int sizeClass) {
        this.slots = slots;
        this.slot = slot;
        this.sizeClass = sizeClass;
    }

    /** Makes sure that there is a spare at that position. */
    void load(int position) {
        while (position >= loaded) {
            loadNext();
        }
    }

    /** The version under which the spare would be published. */
    long version(int position) {
        return versions[position];
    }

    long place(int position) {
        return places[position];
    }

    /** Records that the buffer of a replaced away version is now the spare at {@code position}. */
    void adopt(int position, long replaced) {
        long version = slots.names.nextTag(replaced);
        long line = Buffers.line(slots, slot, sizeClass, position);
        if (line == 0) {
            throw new DamagedRegionException(
                    "a commit whose spare is on no list", slots.spareListCell(slot, sizeClass));
        }
        slots.region.setRelease(line + Buffers.SPARE, version);
        if (position < loaded) {
            remember(position, version);
        }
    }

    void shrink() {
        if (loaded > HeapShare.KEPT_ROWS) {
            loaded = HeapShare.KEPT_ROWS;
            versions = Arrays.copyOf(versions, loaded);
            places = Arrays.copyOf(places, loaded);
        }
    }

    private void loadNext() {
        long line = slots.spareLists[sizeClass].allocate(slot, loaded);
        if (Buffers.placeInGroup(slots, sizeClass, loaded) == 0) {
            slots.heap.allocateForGood(line, Buffers.groupSize(slots, sizeClass, loaded) * Buffers.bytes(sizeClass));
        }
        if (loaded == versions.length) {
            places = Arrays.copyOf(places, 2 * loaded + 2);
            versions = Arrays.copyOf(versions, places.length);
        }
        long exchanged = slots.region.getAcquire(line + Buffers.SPARE);
        remember(loaded, exchanged == 0 ? slots.names.away(slot, loaded, 0) : exchanged);
        loaded++;
    }

    private void remember(int position, long version) {
        places[position] =
                slots.region.locate(Buffers.offsetOf(slots, version, sizeClass), (int) Buffers.bytes(sizeClass));
        versions[position] = version;
    }
}
