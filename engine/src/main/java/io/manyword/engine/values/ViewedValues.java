package io.manyword.engine.values;

import static io.manyword.engine.values.ValueSpace.BLOCK_BYTES;
import static io.manyword.engine.values.ValueSpace.BLOCK_WORDS;

import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.View;

/** One object's long values as they were at a view's instant. A block is saved before any of its units is freed. */
public final class ViewedValues extends Units {
    private final ValueSpace space;
    private final View view;
    private final long[] block = new long[BLOCK_WORDS];

    /** The offset of the block that was read last, or zero. */
    private long held;

    public ViewedValues(ValueSpace space, View view) {
        this.space = space;
        this.view = view;
    }

    @Override
    boolean has(long piece) {
        return space.has(piece);
    }

    @Override
    long firstWord(long piece) {
        long word = space.firstWord(piece);
        long at = offsetOf(piece, 0);
        long start = blockOf(piece, at);
        return view.isBlockUnchanged(start) ? word : saved(start)[(int) (at - start - RowFormat.HOME) / Long.BYTES];
    }

    @Override
    void copy(long piece, int skipped, byte[] target, int offset, int count) {
        space.copy(piece, skipped, target, offset, count);
        for (int done = 0; done < count; ) {
            int part = ValueSpace.inOneBlock(ValueSpace.positionOf(piece) + skipped + done, count - done);
            long at = offsetOf(piece, skipped + done);
            long start = blockOf(piece, at);
            if (!view.isBlockUnchanged(start)) {
                copyOut(saved(start), 0, (int) (at - start - RowFormat.HOME), target, offset + done, part);
            }
            done += part;
        }
    }

    private long offsetOf(long piece, int skipped) {
        return space.firstBlock(Piece.chunk(piece)) + ValueSpace.distanceOf(ValueSpace.positionOf(piece) + skipped);
    }

    private long blockOf(long piece, long offset) {
        return offset - (offset - space.firstBlock(Piece.chunk(piece))) % BLOCK_BYTES;
    }

    private long[] saved(long start) {
        if (held != start) {
            held = 0;
            view.readBlock(start, BLOCK_WORDS, block, 0);
            held = start;
        }
        return block;
    }
}
