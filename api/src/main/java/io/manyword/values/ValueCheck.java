package io.manyword.values;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowInspector;
import io.manyword.engine.values.SpaceCheck;
import io.manyword.engine.values.ValueSpace;
import io.manyword.layout.Cell;
import io.manyword.layout.Member;
import io.manyword.layout.PackedText;
import io.manyword.layout.ValueSite;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import java.lang.invoke.VarHandle;

/** Checks an object's long values against its rows and its maps, while writers run. */
public final class ValueCheck {
    private static final int SLICE_BYTES = 1 << 20;

    private final ValueSpace space;
    private final RowArray rows;
    private final RowInspector inspector;
    private final SpaceCheck spaceCheck;
    private final long[] words;
    private final long seed;
    private final Key key = new Key();
    private final long[] expanded = new long[LongKeys.EXPANDED_WORDS];
    private byte[] slice = new byte[0];
    private boolean allCounted = true;

    private ValueCheck(StoreContents store, Catalog.Entry entry, ValueLayout layout, long seed) {
        this.seed = seed;
        space = layout.space(store, entry);
        rows = store.arrays(entry).get(layout.rowArray());
        inspector = new RowInspector(store.slots);
        spaceCheck = new SpaceCheck(space, inspector);
        words = new long[rows.words()];
    }

    /**
     * Throws {@link DamagedRegionException} at the first fault.
     *
     * @param seed starts the hashes of a keyed table's keys
     */
    public static void run(StoreContents store, Catalog.Entry entry, ValueLayout layout, long seed) {
        if (layout.hasSpace()) {
            new ValueCheck(store, entry, layout, seed).run(layout);
        }
    }

    private void run(ValueLayout layout) {
        for (long index = 0, extent = rows.extent(); index < extent; index++) {
            long row = rows.find(index);
            if (row != 0) {
                long version = inspector.read(row, words.length, words);
                allCounted &= version != RowInspector.BUSY;
                for (ValueSite site : layout.sites()) {
                    if (version != RowInspector.BUSY
                            && (site instanceof Member || site.restLength(words, 0, space) > 0)) {
                        checkValue(site, row, version);
                    }
                }
            }
        }
        spaceCheck.finish(allCounted);
    }

    private void checkValue(ValueSite site, long row, long version) {
        int rest = site.restLength(words, 0, space);
        boolean whole = !(site instanceof Member member && !member.isCoherent(words, 0, space))
                && site.length(words, 0, space) >= 0
                && (rest == 0 || spaceCheck.follow(site.reference(words, 0, space), rest));
        boolean readable = whole
                && (!site.isText() || isWellFormed(site))
                && !(site instanceof Cell cell && cell.isKey() && !hasItsHash(cell));
        VarHandle.acquireFence();
        if (inspector.version(row) != version) {
            allCounted = false;
        } else if (readable && rest != 0) {
            spaceCheck.countFollowed();
        } else if (!readable) {
            throw new DamagedRegionException(
                    whole
                            ? "a long text that is not UTF-8, or a long key without its hash, in the row"
                            : "a broken link to a long value, in the row",
                    row);
        }
    }

    private boolean hasItsHash(Cell cell) {
        if (slice.length < Key.MAX_BYTES) {
            slice = new byte[Key.MAX_BYTES];
        }
        if (!LongKeys.expand(words, 0, space, slice, expanded)) {
            return false;
        }
        key.resize(cell.length(words, 0));
        System.arraycopy(expanded, IndexFormat.KEY, key.words, 0, Key.wordsFor(key.length()));
        key.seal(seed);
        return key.hash() == words[IndexFormat.KEY + IndexFormat.LONG_KEY_HASH];
    }

    /** In slices, each of which starts with a character. */
    private boolean isWellFormed(ValueSite site) {
        int length = site.length(words, 0, space);
        if (slice.length < Math.min(length, SLICE_BYTES)) {
            slice = new byte[(int) Math.min(2L * length, SLICE_BYTES)];
        }
        for (int done = 0; done < length; ) {
            int count = Math.min(length - done, slice.length);
            if (!site.read(words, 0, done, slice, 0, count, space)) {
                return false;
            }
            int end = done + count == length ? count : startOfLastCharacter(count);
            if (!PackedText.isWellFormed(slice, 0, end)) {
                return false;
            }
            done += end;
        }
        return true;
    }

    private int startOfLastCharacter(int count) {
        int start = count - 1;
        while (start > count - 4 && (slice[start] & 0xC0) == 0x80) {
            start--;
        }
        return start;
    }
}
