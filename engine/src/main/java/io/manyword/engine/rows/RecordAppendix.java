package io.manyword.engine.rows;

/** The end of a commit's journal record, for items that lie in the region and so need no copy on the Java heap. */
public interface RecordAppendix {
    int words();

    /** Writes that many words, in the form of rows: each item's address, and then its words. */
    void writeTo(long offset);
}
