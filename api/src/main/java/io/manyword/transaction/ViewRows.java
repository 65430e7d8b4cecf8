package io.manyword.transaction;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowSet;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.View;
import io.manyword.storage.clients.ClientGuard;
import io.manyword.storage.views.Census;
import io.manyword.storage.views.OpenView;
import java.util.IdentityHashMap;
import java.util.function.Function;

/**
 * The copies that one view hands to its function. None is ever used for another row, so one that the function keeps stays
 * right, and the others are garbage. They are cut from small slabs, which spares each an array of its own.
 */
public final class ViewRows {
    /** Copies a row's value. */
    @FunctionalInterface
    public interface Reader {
        void read(long row, int words, long[] target, int start);
    }

    static final int SLAB_WORDS = 128;

    private static final int KEPT_ROWS = 128;
    private static final int KEPT_WORDS = 1 << 14;
    private static final int KEPT_HANDLES = 256;

    public final View view;
    public final Census census;
    public final Attempt attempt;
    public final RowRun run = new RowRun(this);

    /** Reads into the caller's own array. */
    public final Reader reader;

    private final ClientGuard guard;
    private final IdentityHashMap<Object, Object> handles = new IdentityHashMap<>();

    /** Has the copy that was made last. */
    public Copies slab = new Copies(new long[0]);

    /** How often the attempt has been emptied. */
    public long emptyings;

    private int used;
    private OpenRow owner = OpenRow.standIn(0);

    public ViewRows(OpenView opened, Slots slots, ClientGuard guard) {
        attempt = new Attempt(slots);
        this.guard = guard;
        view = opened.view();
        census = opened.census();
        reader = (row, words, target, start) -> {
            checkOpen();
            view.read(row, words, target, start);
        };
    }

    /** Copies words that have been read, and returns where the copy starts in {@link #slab}. */
    public int copy(long[] source, int from, int words) {
        int start = reserve(words);
        System.arraycopy(source, from, slab.values, start, words);
        return start;
    }

    /** Tells a copy which object its long values belong to. */
    public OpenRow ownerOf(long address) {
        if (RowAddress.objectId(owner.address()) != RowAddress.objectId(address)) {
            owner = OpenRow.standIn(address);
        }
        return owner;
    }

    /** Between two calls of the function's, when nobody holds an entry: forgets the open rows if they are many. */
    public void tidy() {
        RowSet set = attempt.rows();
        if (set.size() > KEPT_ROWS || set.usedWords() > KEPT_WORDS) {
            checkOpen();
            attempt.begin();
            emptyings++;
        }
    }

    /** The handle on what an object was at the instant, which {@code binder} makes when that key first asks. */
    @SuppressWarnings("unchecked") // A key always comes with the same kind of handle.
    public <H> H handleFor(Object key, Function<Census, H> binder) {
        H handle = (H) handles.get(key);
        if (handle == null) {
            handle = binder.apply(census);
            if (handles.size() == KEPT_HANDLES) {
                handles.clear();
            }
            handles.put(key, handle);
        }
        return handle;
    }

    /** Closing the store waits only a few seconds for a view. */
    public void checkOpen() {
        guard.checkOpen();
    }

    int reserve(int words) {
        if (used + words > slab.values.length) {
            checkOpen();
            slab = new Copies(new long[Math.max(words, SLAB_WORDS)]);
            used = 0;
        }
        used += words;
        return used - words;
    }
}
