package io.manyword.engine.ordered;

import io.manyword.engine.values.WarmUp;
import io.manyword.memory.Region;

/**
 * Sketches of a deep tree's inner nodes, on the Java heap. A sketch has one word for each child, so a descent through them takes a
 * third of the instructions and of the cache lines. They are made when first needed, and again when they prove wrong.
 *
 * <pre>
 * sketch   lead (node:31 level:5 shift:6 key word:10 children:12), base, then for each child: cut:31 sketched:1 number:32
 * </pre>
 *
 * <p>A cut is the first word in which the node's keys can differ, less the base, and shifted. A child that is sketched has that sketch's
 * position for its number. Any thread may use it, with no order among them: whatever it reads, the result is only a guess.
 */
final class LeafGuide {
    /** Four mebibytes. A tree of more nodes than half as many gets no sketches. */
    private static final int MOST_WORDS = 1 << 19;

    /** Leads to the root's sketch. No parent vouches for it, so its number is never believed. */
    private static final int TOP = 0;

    private static final int BASE = 1;
    private static final int CHILDREN = 2;
    private static final int COUNT_BITS = 12;
    private static final int WORD_BITS = 10;
    private static final int SHIFT_AT = COUNT_BITS + WORD_BITS;
    private static final int LEVEL_AT = SHIFT_AT + 6;
    private static final int NODE_AT = LEVEL_AT + 5;
    private static final int CUT_BITS = 29;
    private static final int CUT_AT = Integer.SIZE + 1;
    private static final long SKETCHED = 1L << Integer.SIZE;
    private static final int NONE = -1;

    private final Tree tree;
    private final NodeFormat format;
    private final Region region;
    private final int firstStep;

    /** Its length is a power of two, so that a mask keeps any position within it. */
    private long[] sketches = new long[1];

    private int used;
    private boolean isTooLarge;

    LeafGuide(Tree tree, Region region) {
        this.tree = tree;
        this.region = region;
        format = tree.format;
        firstStep = Integer.highestOneBit(format.capacity - 1);
    }

    /** @param doubts whether to hold each sketch on the way against its node, which makes the guess as good as the tree's own */
    long leafOf(Bound bound, boolean doubts) {
        long[] words = sketches;
        int mask = words.length - 1;
        int link = TOP;
        for (int above = Integer.MAX_VALUE; ; ) {
            long child = words[link & mask];
            int sketch = (child & SKETCHED) != 0 ? (int) child : sketchAt(words, link, child);
            if (sketch == NONE) {
                return tree.guess(bound, 0);
            }
            int level = levelOf(words[sketch & mask]);
            int position = pick(words, sketch, bound);
            if (position == NONE || doubts) {
                boolean isStray = link == TOP && words[sketch & mask] >>> NODE_AT != Tree.ROOT;
                position = isStray ? NONE : confirm(words, sketch, position, bound);
            }
            if (position == NONE || level == 0 || level >= above) {
                region.reached(TreeBranch.DROPPED_SKETCH);
                words[link & mask] = (child & -(SKETCHED << 1)) | (words[sketch & mask] >>> NODE_AT);
                return tree.guess(bound, 0);
            }
            link = sketch + CHILDREN + position;
            if (level == 1) {
                return words[link & mask] & (2 * SKETCHED - 1);
            }
            above = level;
        }
    }

    /** The position of the child that covers the bound, or {@link #NONE} if the cuts cannot tell. */
    private int pick(long[] words, int sketch, Bound bound) {
        int mask = words.length - 1;
        int first = sketch + CHILDREN;
        long lead = words[sketch & mask];
        // Otherwise the search would wait for these one after the other.
        WarmUp.keep(words[(first + 6) & mask] + words[(first + 14) & mask] + words[(first + 22) & mask]);
        int last = first + ((int) lead & ((1 << COUNT_BITS) - 1)) - 1;
        long cut = cutOf(bound.word(keyWordOf(lead)), words[(sketch + BASE) & mask], (int) (lead >>> SHIFT_AT));
        long beyond = (cut + 1) << CUT_AT;
        int found = first;
        for (int step = firstStep; step != 0; step >>>= 1) {
            int tried = Math.min(found + step, last);
            found += (tried - found) & (int) ((words[tried & mask] - beyond) >> (Long.SIZE - 1));
        }
        return found != first && words[found & mask] >>> CUT_AT == cut ? NONE : found - first;
    }

    /** Asks the node itself. {@link #NONE} if the sketch is out of date. */
    private int confirm(long[] words, int sketch, int picked, Bound bound) {
        int mask = words.length - 1;
        long lead = words[sketch & mask];
        long offset = tree.offsetOf(lead >>> NODE_AT);
        if (offset == 0) {
            return NONE;
        }
        long home = tree.homeOf(offset);
        int level = levelOf(lead);
        if (level != NodeFormat.level(region.getPlainAt(home))) {
            return NONE;
        }
        int actual = tree.childPosition(home, bound);
        int position = picked == NONE ? actual : picked;
        long child = words[(sketch + CHILDREN + position) & mask];
        long number = (child & SKETCHED) != 0 && level > 1
                ? words[(int) child & mask] >>> NODE_AT
                : child & (2 * SKETCHED - 1);
        return number == tree.childAt(home, actual) ? position : NONE;
    }

    /** Sketches the child that was read at that link, and returns where; or {@link #NONE}. */
    private int sketchAt(long[] words, int link, long child) {
        int mask = words.length - 1;
        long node = link == TOP ? Tree.ROOT : child & Integer.MAX_VALUE;
        long offset = isTooLarge ? 0 : tree.offsetOf(node);
        if (offset == 0) {
            return NONE;
        }
        long home = tree.homeOf(offset);
        long lead = region.getPlainAt(home);
        int count = Math.max(2, Math.min(NodeFormat.count(lead), format.capacity));
        int sketch = used;
        if (sketch == TOP || sketch + CHILDREN + count > words.length) {
            startOver();
            return NONE;
        }
        used = sketch + CHILDREN + count;
        int word = firstDifferingWord(home, lead);
        long base = wordAt(home, format.item(0, 1) + word);
        long span = wordAt(home, format.item(0, count - 1) + word) - base;
        int shift = Math.max(0, Long.SIZE - CUT_BITS - Long.numberOfLeadingZeros(span));
        for (int position = 0; position < count; position++) {
            long cut = cutOf(wordAt(home, format.item(0, position) + word), base, shift);
            words[sketch + CHILDREN + position] = (cut << CUT_AT) | (tree.childAt(home, position) & Integer.MAX_VALUE);
        }
        words[sketch + BASE] = base;
        words[sketch] = (node << NODE_AT)
                | ((NodeFormat.level(lead) & 31L) << LEVEL_AT)
                | ((long) shift << SHIFT_AT)
                | ((long) word << COUNT_BITS)
                | count;
        words[link & mask] = (child & -SKETCHED) | SKETCHED | sketch;
        return sketch;
    }

    /** Each node is a child once, and as much room again is for the sketches that will be replaced. */
    private void startOver() {
        long wanted = Long.highestOneBit(4 * tree.nodes.extent());
        isTooLarge = wanted > MOST_WORDS;
        if (!isTooLarge && sketches.length < wanted) {
            sketches = new long[(int) wanted];
        }
        sketches[TOP] = Tree.ROOT;
        used = TOP + 1;
    }

    private int firstDifferingWord(long home, long lead) {
        int word = 0;
        while ((lead & NodeFormat.FENCES) == NodeFormat.FENCES
                && word < format.keyWords - 1
                && wordAt(home, NodeFormat.LOW + word) == wordAt(home, format.high + word)) {
            word++;
        }
        return word;
    }

    private long wordAt(long home, int word) {
        return region.getPlainAt(home + (long) word * Long.BYTES);
    }

    /** It never falls as the word grows. Only a word below the base has zero. */
    private static long cutOf(long word, long base, int shift) {
        long steps = (word - base) >>> shift;
        return word < base ? 0 : 1 + (steps >>> CUT_BITS == 0 ? steps : 1L << CUT_BITS);
    }

    private static int levelOf(long lead) {
        return (int) (lead >>> LEVEL_AT) & 31;
    }

    private static int keyWordOf(long lead) {
        return ((int) lead >>> COUNT_BITS) & ((1 << WORD_BITS) - 1);
    }
}
