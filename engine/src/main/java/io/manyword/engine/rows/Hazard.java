package io.manyword.engine.rows;

import io.manyword.engine.heap.Eras;
import io.manyword.memory.Region;

/**
 * Says which objects one client may yet write to, so that their blocks are not reused however long it pauses. They are
 * those whose life meets the span of {@link Eras} in its slot, for as long as the slot is active or has an unfinished
 * commit. An object that the client sees alive after {@link #renew} is among them, unless it was born since.
 *
 * <p>A client without a slot holds nothing. It must look after each read whether the object has died.
 */
public final class Hazard {
    /** Within a slot. */
    public static final int SPAN = 120;

    private static final int ACTIVE = 112;

    private static final long NO_ERA = -1;

    private final Slots slots;
    private final Region region;
    private final Eras eras;
    private final int slot;
    private final long eraPlace;
    private final long activePlace;

    /** The era of the last renewal. */
    long era;

    /** The same, if the slot's span is that era alone. */
    private long published = NO_ERA;

    Hazard(Slots slots, int slot) {
        this.slots = slots;
        this.slot = slot;
        region = slots.region;
        eras = slots.heap.eras;
        eraPlace = eras.locate();
        activePlace = slot == Slots.NO_SLOT ? 0 : region.locate(slots.offset(slot, ACTIVE), Long.BYTES);
        era = eras.now();
    }

    /** Whether that slot keeps an object of that life from reuse. */
    public static boolean holds(Slots slots, int slot, long birth, long death) {
        // In this order, since a commit that an error cuts short outlasts its operation.
        return (slots.region.getVolatile(slots.offset(slot, ACTIVE)) != 0 || slots.isCommitting(slot))
                && Eras.meets(spanOf(slots, slot), birth, death);
    }

    static long spanOf(Slots slots, int slot) {
        return slots.region.getVolatile(slots.offset(slot, SPAN));
    }

    boolean hasSlot() {
        return activePlace != 0;
    }

    /** Begins an operation. A full fence must follow, and then {@link #renew}. Without those it only holds too much. */
    public void raise() {
        if (hasSlot()) {
            region.setPlainAt(activePlace, 1);
        }
    }

    /** Ends an operation. */
    public void lower() {
        if (hasSlot()) {
            region.setReleaseAt(activePlace, 0);
        }
    }

    /** Lets go of the objects that have died. The client must check again that an object is alive before it uses it. */
    public void renew() {
        if (region.getVolatileAt(eraPlace) != published) {
            publish();
        }
    }

    /** Whether no object was born or has died since the last renewal. It is asked after each read of a row. */
    public boolean isCurrent() {
        return region.getVolatileAt(eraPlace) == era;
    }

    /** False if the object of that {@link RowAddress} has died. Otherwise what was read from it so far is its own, and it is held from now on. */
    public boolean holds(long address) {
        return isCurrent() || tryToHold(RowAddress.objectId(address));
    }

    private boolean tryToHold(int objectId) {
        long now = eras.now();
        cover(Eras.span(now, now));
        return !eras.hasDied(objectId);
    }

    /** Also holds what that span does, until the next operation ends. */
    void cover(long span) {
        if (!hasSlot()) {
            return;
        }
        long own = spanOf(slots, slot);
        if (Eras.union(own, span) != own) {
            published = NO_ERA;
            region.setVolatile(slots.offset(slot, SPAN), Eras.union(own, span));
        }
        if (region.getPlainAt(activePlace) == 0) {
            region.setVolatile(slots.offset(slot, ACTIVE), 1);
        }
    }

    private void publish() {
        long now = eras.now();

        era = now;
        if (hasSlot()) {
            if (slots.isCommitting(slot)) {
                cover(Eras.span(now, now));
                return;
            }
            region.setVolatile(slots.offset(slot, SPAN), Eras.span(now, now));
        }
        published = now;
    }
}
