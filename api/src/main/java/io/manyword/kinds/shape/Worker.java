package io.manyword.kinds.shape;

import io.manyword.engine.rows.Attempt;
import io.manyword.kinds.index.IndexBuilder;
import io.manyword.transaction.OpenRows;
import java.util.function.LongSupplier;

/** The parts of one client through which a {@link Reshaper} works. The caller is within its guard. */
public record Worker(Attempt attempt, OpenRows rows, Mirror mirror, IndexBuilder.Transactor transactor) {
    RowMover mover() {
        return mirror.mover();
    }

    long transact(LongSupplier function) {
        return transactor.run(upkeep -> function.getAsLong());
    }
}
