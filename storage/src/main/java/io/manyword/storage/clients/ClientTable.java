package io.manyword.storage.clients;

import io.manyword.memory.FileIdentity;
import io.manyword.memory.Liveness;
import io.manyword.memory.Region;
import io.manyword.storage.file.Geometry;

/**
 * Who holds each client slot; or, in a second table of the same kind, who has the store open for writing.
 *
 * <p>A holder has the slot's liveness lock, and records in the slot which lock file and which store file it used.
 * Getting the lock proves it dead only if the lock file is the same. If that was deleted or replaced, the slot is left
 * alone, and users of the old and the new lock file work side by side. If instead the store's owner is another, the
 * holder belongs to an earlier boot or to the file that this one was copied from.
 */
public final class ClientTable {
    /** What {@link #claim} returns when every slot is taken. */
    public static final int NONE = -1;

    private static final int HOLDER = 0;
    private static final int PROCESS_ID = 8;
    private static final int CLAIMS = 16;
    private static final int INHERITED = 24;
    private static final long FREE = 0;
    private static final int FIRST_OPENER_LOCK = 1 << 16;

    /** Rare branches. */
    public enum Branch {
        TOOK_OVER_SLOT
    }

    private final Region region;
    private final long table;
    private final int slots;
    private final Liveness locks;
    private final int firstLock;

    /** A set bit, the store's owner, and 32 bits of the lock file's identity. */
    private final long signature;

    private ClientTable(Region region, long table, int slots, int owner, Liveness locks, int firstLock) {
        this.region = region;
        this.table = table;
        this.slots = slots;
        this.locks = locks;
        this.firstLock = firstLock;
        FileIdentity lockFile = locks.identity();
        int lockPart = Long.hashCode(lockFile.inode()) ^ Integer.reverse(Long.hashCode(lockFile.device()));
        signature = Long.MIN_VALUE | ((long) owner << Integer.SIZE) | Integer.toUnsignedLong(lockPart);
    }

    public static ClientTable ofClients(Region region, int slots, int owner, Liveness locks) {
        return new ClientTable(region, Geometry.CLIENT_TABLE, slots, owner, locks, 0);
    }

    public static ClientTable ofOpeners(Region region, int owner, Liveness locks) {
        return new ClientTable(region, Geometry.OPENER_TABLE, Geometry.OPENERS, owner, locks, FIRST_OPENER_LOCK);
    }

    /** The process that claimed a client slot, as that process saw its own id, or zero if the slot is free. */
    public static long processOf(Region region, int slot) {
        long at = Geometry.CLIENT_TABLE + (long) slot * Geometry.HOLDER_BYTES;
        return region.getVolatile(at + HOLDER) == FREE ? 0 : region.getAcquire(at + PROCESS_ID);
    }

    /** Takes a slot without waiting. A dead holder's slot is preferred, so that what it left gets cleaned up. */
    public int claim() {
        for (int slot = 0; slot < slots; slot++) {
            if (holder(slot) != FREE && tryToClaim(slot)) {
                return slot;
            }
        }
        for (int slot = 0; slot < slots; slot++) {
            if (tryToClaim(slot)) {
                return slot;
            }
        }
        return NONE;
    }

    public void release(int slot) {
        region.setVolatile(offset(slot) + HOLDER, FREE);
        locks.unlock(firstLock + slot);
    }

    /** Whether the slot's present holder took it from one that had died. */
    public boolean isInherited(int slot) {
        return region.getAcquire(offset(slot) + INHERITED) != 0;
    }

    /** Names the slot's present holder, and no other before or after it. Never zero for a slot that is held. */
    public long ticket(int slot) {
        return region.getVolatile(offset(slot) + CLAIMS) * slots + slot;
    }

    /** True only if the ticket's holder has released its slot or is proved dead. It leaves the slot as it is. */
    public boolean hasEnded(long ticket) {
        int slot = Math.floorMod(ticket, slots);
        return hasLeft(slot, ticket) || isUnlocked(slot) || hasLeft(slot, ticket);
    }

    /** Frees the slots of the dead until it finds one that may be alive. True if it found none. */
    public boolean clearIfAllDead() {
        for (int slot = 0; slot < slots; slot++) {
            if (holder(slot) != FREE) {
                if (!tryToClaim(slot)) {
                    return false;
                }
                release(slot);
            }
        }
        return true;
    }

    /** How many slots were claimed under another lock file. */
    public int unprovableSlots() {
        int count = 0;
        for (int slot = 0; slot < slots; slot++) {
            count += lockDecides(holder(slot)) ? 0 : 1;
        }
        return count;
    }

    /** False if the slot's holder may be alive. */
    public boolean tryToClaim(int slot) {
        if (!lockDecides(holder(slot)) || !locks.tryLock(firstLock + slot)) {
            return false;
        }
        long holder = holder(slot);
        if (!lockDecides(holder) || !region.compareAndSet(offset(slot) + HOLDER, holder, signature)) {
            locks.unlock(firstLock + slot);
            return false;
        }
        if (holder != FREE) {
            region.reached(Branch.TOOK_OVER_SLOT);
        }
        region.setVolatile(offset(slot) + CLAIMS, region.getVolatile(offset(slot) + CLAIMS) + 1);
        region.setRelease(offset(slot) + INHERITED, holder == FREE ? 0 : 1);
        region.setRelease(offset(slot) + PROCESS_ID, ProcessHandle.current().pid());
        return true;
    }

    /** Asked again after the lock, which the slot's next holder may have by then. */
    private boolean hasLeft(int slot, long ticket) {
        return ticket(slot) != ticket || holder(slot) == FREE;
    }

    private boolean isUnlocked(int slot) {
        if (!lockDecides(holder(slot)) || !locks.tryLock(firstLock + slot)) {
            return false;
        }
        try {
            return lockDecides(holder(slot));
        } finally {
            locks.unlock(firstLock + slot);
        }
    }

    private boolean lockDecides(long holder) {
        boolean ofAnotherOwner = (holder ^ signature) >>> Integer.SIZE != 0;
        return holder == FREE || holder == signature || ofAnotherOwner;
    }

    private long holder(int slot) {
        return region.getVolatile(offset(slot) + HOLDER);
    }

    private long offset(int slot) {
        return table + (long) slot * Geometry.HOLDER_BYTES;
    }
}
