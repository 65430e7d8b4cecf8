package io.manyword.engine.krmw;

/** Lets tests read an item's owner word. */
public final class RmwInternals {
    private RmwInternals() {}

    public static boolean isOwnedBy(long owner, int slot) {
        return OwnerWord.isHeld(owner) && !OwnerWord.isForeign(owner) && OwnerWord.slot(owner) == slot;
    }
}
