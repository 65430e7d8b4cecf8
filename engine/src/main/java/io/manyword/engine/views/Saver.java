package io.manyword.engine.views;

import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import java.io.UncheckedIOException;

/** Appends one slot's records for the views of one place. If there is no room, it fails the view and never the caller. */
public final class Saver {
    /** For a value that is known to be the one of the view's instant. It counts as earlier than any stamp. */
    public static final long NO_STAMP = -1;

    private final ViewPlace place;
    private final Region region;
    private final int slot;
    private final long statePlace;
    private long id;
    private long openWord;

    /** The place of the chunk that it is filling. */
    private long chunk;

    /** The words of that chunk that are in use. Without a chunk it is all of them, and nothing is unpublished. */
    private int used = Chunks.WORDS;

    private int published = Chunks.WORDS;

    public Saver(ViewPlace place, int slot) {
        this.place = place;
        this.slot = slot;
        region = place.table.region;
        statePlace = region.locate(place.stateOffset(), Long.BYTES);
    }

    public void begin(long viewId) {
        used = Chunks.WORDS;
        published = Chunks.WORDS;
        id = viewId;
        openWord = ViewState.OPEN.word(viewId);
    }

    public boolean isWanted() {
        return region.getVolatileAt(statePlace) == openWord;
    }

    /** For a value that has been read, and may have changed since the instant. Of such records, the earliest counts. */
    public long takeStamp() {
        return place.table.takeStamp();
    }

    /** The viewer sees it after {@link #publish}. It does nothing if the view has ended or failed. */
    public void save(long offset, long stamp, long[] value, int words) {
        for (int start = 0; start < words; start += Chunks.PART_WORDS) {
            int end = Math.min(words, start + Chunks.PART_WORDS);
            while (end > start && value[end - 1] == 0) {
                end--;
            }
            if (!append(offset + (long) start * Long.BYTES, stamp, value, start, end - start)) {
                return;
            }
        }
    }

    public void publish() {
        if (published != used) {
            region.setReleaseAt(chunk + Chunks.TAIL, Chunks.tail(id, used));
            published = used;
        }
    }

    private boolean append(long offset, long stamp, long[] value, int start, int words) {
        long lead = Chunks.lead(offset, stamp != NO_STAMP, words);
        int length = Chunks.recordWords(lead);
        if (used + length > Chunks.WORDS && !findRoom(length)) {
            return false;
        }
        long at = chunk + (long) used * Long.BYTES;
        region.setPlainAt(at, lead);
        if (stamp != NO_STAMP) {
            at += Long.BYTES;
            region.setPlainAt(at, stamp);
        }
        if (words > 0) {
            region.writePlainAt(at + Long.BYTES, value, start, words);
        }
        used += length;
        return true;
    }

    /** It goes by the region alone, so a slot's next client goes on where the last one stopped. */
    private boolean findRoom(int length) {
        publish();
        begin(id);
        long last = region.getAcquire(place.lastChunkOffset(slot));
        long offset = last <= 0 || last > Chunks.MAX_CHUNKS ? 0 : place.chunks.find((int) last - 1);
        long owner = offset == 0 ? 0 : region.getVolatile(offset);
        if (Chunks.isHeldBy(owner, slot)) {
            int inUse = Chunks.wordsInUse(region.getVolatile(offset + Chunks.TAIL), id);
            if (Chunks.idOfOwner(owner) == id) {
                if (inUse + length <= Chunks.WORDS) {
                    region.reached(ViewBranch.RESUMED_CHUNK);
                    return fill(offset, inUse);
                }
                region.reached(ViewBranch.FILLED_CHUNK);
            }
            region.setVolatile(offset, Chunks.released(owner));
        }
        try {
            return claimChunk();
        } catch (OutOfSpaceException | UncheckedIOException e) {
            return giveUp(ViewState.NO_ROOM);
        }
    }

    private boolean claimChunk() {
        for (int number = place.chunksHandedOut(id); number >= 0 && isWanted(); number = place.chunksHandedOut(id)) {
            if (number >= place.mostChunks()) {
                return giveUp(ViewState.OVER_CAP);
            }
            long offset = place.chunks.allocate(number);
            if (place.handOut(id, number)) {
                long owner = region.getVolatile(offset);
                if (Chunks.isHeld(owner)) {
                    region.reached(ViewBranch.PASSED_HELD_CHUNK);
                    continue;
                }
                // Noted first, so that a kill leaves no chunk held for ever.
                region.setVolatile(place.lastChunkOffset(slot), number + 1L);
                // The owner was read while this view lasted, so the CAS fails if a later view has had the chunk.
                if (isWanted() && region.compareAndSet(offset, owner, Chunks.heldBy(id, slot))) {
                    return fill(offset, Chunks.FIRST_RECORD);
                }
            }
        }
        return false;
    }

    private boolean fill(long offset, int inUse) {
        chunk = region.locate(offset, Chunks.BYTES);
        published = inUse;
        used = inUse;
        return true;
    }

    private boolean giveUp(ViewState reason) {
        region.reached(ViewBranch.GAVE_UP);
        place.move(id, ViewState.OPEN, reason);
        return false;
    }
}
