package io.manyword.engine.ordered;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.QuickCommit;
import io.manyword.engine.rows.QuickRow;
import io.manyword.memory.Region;

/**
 * One client's insert or removal of a single item, in a {@link QuickCommit}. It gives up wherever {@link TreeEditor} would
 * change more than the leaf. What it reads may be torn, and counts once the leaf is marked.
 */
public final class LeafEdit {
    public final QuickRow leaf;

    /** The caller puts it just after the item's key. */
    public final Bound key = new Bound();

    private final Tree tree;
    private final NodeFormat format;
    private final Region region;
    private long node;
    private long offset;
    private long lead;

    /** The words at which the first item after the key starts, and at which the items end. */
    private int after;

    private int end;

    public LeafEdit(Attempt attempt, Region region, Tree tree) {
        this.tree = tree;
        this.region = region;
        format = tree.format;
        leaf = new QuickRow(attempt, format.words);
        key.reserve(format.keyWords);
    }

    /** Goes down to the leaf that probably covers the key, without reading that. */
    public boolean guess() {
        return aimAt(tree.guessLeaf(key)) || aimAt(tree.guessLeafAgain(key));
    }

    /** After a guess. Its cache misses overlap those of what the caller reads next. */
    public void fetch() {
        tree.fetch(tree.homeOf(offset));
    }

    /** No other item may start with so many of the key's words, unless that number is zero. */
    public boolean prepareInsert(int uniqueWords) {
        return open() && end != format.words && isAlone(uniqueWords);
    }

    /** Once the leaf is marked. */
    public void insert(long number) {
        Region memory = region;
        long first = leaf.placeOf(after);
        long itemBytes = (long) format.itemWords * Long.BYTES;
        for (long place = leaf.placeOf(end - 1); place >= first; place -= Long.BYTES) {
            memory.setPlainAt(place + itemBytes, memory.getPlainAt(place));
        }
        memory.writePlainAt(first, key.words, 0, format.keyWords);
        leaf.set(after + format.keyWords, number);
        leaf.set(0, lead + 1);
    }

    public boolean prepareRemoval() {
        return open()
                && after != format.item(0, 0)
                && startsLikeKey(after - format.itemWords, format.keyWords)
                && (node == Tree.ROOT || !format.isSparse(NodeFormat.count(lead) - 1, 0));
    }

    /** Once the leaf is marked. */
    public void remove() {
        Region memory = region;
        long last = leaf.placeOf(end);
        long itemBytes = (long) format.itemWords * Long.BYTES;
        for (long place = leaf.placeOf(after); place < last; place += Long.BYTES) {
            memory.setPlainAt(place - itemBytes, memory.getPlainAt(place));
        }
        for (long place = last - itemBytes; place < last; place += Long.BYTES) {
            memory.setPlainAt(place, 0);
        }
        leaf.set(0, lead - 1);
    }

    private boolean aimAt(long number) {
        node = number;
        offset = tree.offsetOf(number);
        return offset != 0;
    }

    private boolean open() {
        return openGuessed() || (aimAt(tree.guessLeafAgain(key)) && openGuessed());
    }

    private boolean openGuessed() {
        if (!leaf.open(offset)) {
            return false;
        }
        long home = leaf.placeOf(0);
        lead = leaf.get(0);
        int count = NodeFormat.count(lead);
        if (count > format.capacity
                || ((lead & NodeFormat.FENCES) == 0 && node != Tree.ROOT)
                || !tree.looksLikeLeafOf(home, key)) {
            return false;
        }
        after = format.item(0, tree.rank(home, 0, count, key));
        end = format.item(0, count);
        return true;
    }

    /** At an end of the leaf, a fence stands for all the items beyond it. */
    private boolean isAlone(int words) {
        if (words == 0) {
            return true;
        }
        boolean hasBefore = after != format.item(0, 0)
                ? startsLikeKey(after - format.itemWords, words)
                : (lead & NodeFormat.HAS_LOW) != 0 && startsLikeKey(NodeFormat.LOW, words);
        boolean hasAfter = after != end
                ? startsLikeKey(after, words)
                : (lead & NodeFormat.HAS_HIGH) != 0 && startsLikeKey(format.high, words);
        return !hasBefore && !hasAfter;
    }

    private boolean startsLikeKey(int start, int words) {
        int word = 0;
        while (word < words && leaf.get(start + word) == key.words[word]) {
            word++;
        }
        return word == words;
    }
}
