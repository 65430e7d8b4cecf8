package io.manyword.storage.clients;

import io.manyword.engine.keyed.Key;
import io.manyword.memory.FileIdentity;
import io.manyword.memory.Liveness;
import io.manyword.memory.Region;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Session;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Who holds each client slot; or, in a second table of the same kind, who has the store open for writing.
 *
 * <p>A holder has the slot's liveness lock, and records in the slot which session and which lock file it used. Getting
 * the lock proves it dead only if the lock file is the same. If that was deleted or replaced, the slot is left alone, and
 * users of the old and the new lock file work side by side. A holder of an earlier session is dead in any case.
 *
 * <pre>
 * 01 session:14 hash of the lock file's inode and device:24 hash of its inode and birth:24
 * </pre>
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
    private static final long FORMAT_2 = 1L << 62;
    private static final int SESSION_SHIFT = 48;
    private static final int SERIAL_MASK = (1 << Session.SERIAL_BITS) - 1;
    private static final long BY_BIRTH = (1L << 24) - 1;
    private static final long BY_DEVICE = BY_BIRTH << 24;

    /** Rare branches. */
    public enum Branch {
        TOOK_OVER_SLOT
    }

    private final Region region;
    private final long table;
    private final int slots;
    private final Liveness locks;
    private final int firstLock;

    private final long signature;

    /** A table of so many holders at that offset, whose locks have the numbers from {@code firstLock} on. */
    public ClientTable(Region region, long table, int slots, int session, Liveness locks, int firstLock) {
        this.region = region;
        this.table = table;
        this.slots = slots;
        this.locks = locks;
        this.firstLock = firstLock;
        FileIdentity lockFile = locks.identity();
        long inode = Key.mix(lockFile.inode());
        signature = FORMAT_2
                | ((long) (session & SERIAL_MASK) << SESSION_SHIFT)
                | (Key.mix(inode + lockFile.device()) & BY_DEVICE)
                | (Key.mix(inode + locks.birth()) & BY_BIRTH);
    }

    public static ClientTable ofClients(Region region, int slots, int session, Liveness locks) {
        return new ClientTable(region, Geometry.CLIENT_TABLE, slots, session, locks, 0);
    }

    public static ClientTable ofOpeners(Region region, int session, Liveness locks) {
        return new ClientTable(region, Geometry.OPENER_TABLE, Geometry.OPENERS, session, locks, FIRST_OPENER_LOCK);
    }

    /** The process that claimed a client slot, as that process saw its own id, or zero if the slot is free. */
    public static long processOf(Region region, int slot) {
        long at = Geometry.CLIENT_TABLE + (long) slot * Geometry.HOLDER_BYTES;
        return region.getVolatile(at + HOLDER) == FREE ? 0 : region.getAcquire(at + PROCESS_ID);
    }

    /** The holders in the table of openers, dead or alive. */
    public static LongStream openersOf(Region region) {
        return IntStream.range(0, Geometry.OPENERS)
                .mapToLong(place -> openerAt(region, place))
                .filter(holder -> holder != FREE);
    }

    /** The locks of those holders. */
    public static IntStream locksOfOpeners(Region region) {
        return allOpenerLocks().filter(lock -> openerAt(region, lock - FIRST_OPENER_LOCK) != FREE);
    }

    public static IntStream allOpenerLocks() {
        return IntStream.range(FIRST_OPENER_LOCK, FIRST_OPENER_LOCK + Geometry.OPENERS);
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
        // An opener that lost a race may find that a later session has taken its place.
        region.compareAndSet(offset(slot) + HOLDER, signature, FREE);
        locks.unlock(firstLock + slot);
    }

    /** Whether the slot's present holder took it from one that had died. */
    boolean isInherited(int slot) {
        return region.getAcquire(offset(slot) + INHERITED) != 0;
    }

    /** Names the slot's present holder, and no other before or after it. Never zero for a slot that is held. */
    public long ticket(int slot) {
        return region.getVolatile(offset(slot) + CLAIMS) * slots + slot;
    }

    /** True only if the ticket's holder has released its slot or is proved dead. It leaves the slot as it is. */
    public boolean hasEnded(long ticket) {
        int slot = slotOf(ticket);
        return hasLeft(slot, ticket) || isUnlocked(slot) || hasLeft(slot, ticket);
    }

    /** As {@link #hasEnded}, with no system call, and so false for a dead holder until its slot is taken over. */
    public boolean hasLeft(long ticket) {
        return hasLeft(slotOf(ticket), ticket);
    }

    public int slotOf(long ticket) {
        return Math.floorMod(ticket, slots);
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
        return tryToTake(slot, true);
    }

    /** As {@link #tryToClaim}, for a brief holder that needs no ticket. Once released, the slot is as it was. */
    boolean tryToBorrow(int slot) {
        return tryToTake(slot, false);
    }

    private boolean tryToTake(int slot, boolean recorded) {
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
        if (recorded) {
            region.setVolatile(offset(slot) + CLAIMS, region.getVolatile(offset(slot) + CLAIMS) + 1);
            region.setRelease(offset(slot) + INHERITED, holder == FREE ? 0 : 1);
            region.setRelease(offset(slot) + PROCESS_ID, ProcessHandle.current().pid());
        }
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

    /** A new mount changes the device and {@code touch} the birth, so either hash will do. */
    private boolean lockDecides(long holder) {
        int sessionsAgo = (int) ((signature >>> SESSION_SHIFT) - (holder >>> SESSION_SHIFT)) & SERIAL_MASK;
        boolean isFreeOrOld = holder < FORMAT_2 || (sessionsAgo > 0 && sessionsAgo <= SERIAL_MASK / 2);
        return isFreeOrOld || ((holder ^ signature) & BY_DEVICE) == 0 || ((holder ^ signature) & BY_BIRTH) == 0;
    }

    private static long openerAt(Region region, int place) {
        return region.getVolatile(Geometry.OPENER_TABLE + (long) place * Geometry.HOLDER_BYTES + HOLDER);
    }

    private long holder(int slot) {
        return region.getVolatile(offset(slot) + HOLDER);
    }

    private long offset(int slot) {
        return table + (long) slot * Geometry.HOLDER_BYTES;
    }
}
