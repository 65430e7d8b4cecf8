package io.manyword.engine.ordered;

/** The leaf that someone found last time. Work often stays in one place, such as at the best price of a book. */
final class LeafHint {
    /** The tree's object. A reference to the tree would cost a garbage collector's barrier whenever it changes. */
    int objectId = -1;

    long offset;
    long address;
    boolean isRoot;

    /** Where in the leaf it was, in words from the first item. */
    int distance;

    /** The place of the leaf's value. */
    long home;
}
