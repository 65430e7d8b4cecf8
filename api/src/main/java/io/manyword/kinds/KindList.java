package io.manyword.kinds;

import io.manyword.kinds.blockingarray.BlockingArrayKind;
import io.manyword.kinds.consumer.ConsumerKind;
import io.manyword.kinds.dcas.DcasKind;
import io.manyword.kinds.index.IndexKind;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.kinds.multiwriter.MultiWriterKind;
import io.manyword.kinds.queue.QueueKind;
import io.manyword.kinds.register.RegisterKind;
import io.manyword.kinds.rmr.RmrKind;
import io.manyword.kinds.table.TableKind;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.role.MembershipKind;
import java.util.List;

/** Registers every kind of object. */
public final class KindList {
    public static final Kinds ALL = new Kinds(List.of(
            TableKind.INSTANCE,
            KeyedTableKind.INSTANCE,
            IndexKind.INSTANCE,
            QueueKind.INSTANCE,
            ConsumerKind.INSTANCE,
            RegisterKind.INSTANCE,
            DcasKind.DCAS,
            DcasKind.BDCAS,
            MultiWriterKind.INSTANCE,
            RmrKind.CONSENSUS,
            RmrKind.WORD,
            MembershipKind.INSTANCE,
            BlockingArrayKind.INSTANCE));

    private KindList() {}
}
