package io.manyword.storage.catalog;

/** Reads the rows of one object, wherever their words are: in a journal record, or in a copy. */
public interface RowDecoder {
    RowDecoder NO_ROWS = ofStructure();

    /** For arrays whose rows have so many words each, and mean nothing to a user. */
    static RowDecoder ofStructure(int... rowWords) {
        return new RowDecoder() {
            @Override
            public int[] rowWords() {
                return rowWords.clone();
            }

            @Override
            public boolean change(long address, long[] words, int start, RowChange into) {
                return false;
            }

            @Override
            public void check(long address, long[] words, int start) {}
        };
    }

    /** The words that follow an address of each of the object's arrays in a journal record. */
    int[] rowWords();

    /** Fills in what a commit that left the row so means to a user. False for a row that only serves the object's structure. */
    boolean change(long address, long[] words, int start, RowChange into);

    /** Throws if no commit could have left the row so. */
    void check(long address, long[] words, int start);
}
