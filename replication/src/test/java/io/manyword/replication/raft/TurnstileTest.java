package io.manyword.replication.raft;

import static io.manyword.replication.node.NodeParts.GROUP;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.replication.node.NodeParts;
import java.lang.reflect.Proxy;
import java.util.Map;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.RaftGroupMemberId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;
import org.junit.jupiter.api.Test;

/** The server is a stand-in, since a real one changes its role when it likes. It is in term 1, with entries 0 to 5 on disk. */
class TurnstileTest {
    private final LedgerMachine machine = new LedgerMachine(ClientId.randomId(), new NodeParts.Listener("a"));
    private final Turnstile turnstile = new Turnstile(machine);

    @Test
    void entriesOfALaterLeaderWaitUntilThisOneHasSteppedDown() {
        open(true);
        assertThat(passes(2)).isFalse();
        assertThat(passes(0)).as("for Ratis to refuse").isTrue();
        open(false);
        assertThat(passes(2)).isTrue();
    }

    @Test
    void entriesWaitFromACutUntilTheNextFlush() {
        open(false);
        machine.truncate(3).join();
        assertThat(passes(2)).isFalse();
        machine.flush(5).join();
        assertThat(passes(2)).isTrue();
    }

    private boolean passes(long term) {
        AppendEntriesRequestProto.Builder append =
                AppendEntriesRequestProto.newBuilder().setLeaderTerm(term);
        append.getServerRequestBuilder().getRaftGroupIdBuilder().setId(GROUP.toByteString());
        append.addEntriesBuilder().setTerm(term).setIndex(6);
        return turnstile.tryToPass(append.build(), () -> {});
    }

    private void open(boolean leads) {
        DivisionInfo info =
                answering(DivisionInfo.class, Map.of("isAlive", true, "isLeader", leads, "getCurrentTerm", 1L));
        RaftLog log = answering(RaftLog.class, Map.of("getNextIndex", 6L, "getFlushIndex", 5L));
        RaftGroupMemberId id = RaftGroupMemberId.valueOf(RaftPeerId.valueOf("a"), GROUP);
        turnstile.open(
                answering(RaftServer.Division.class, Map.of("getInfo", info, "getRaftLog", log, "getMemberId", id)));
    }

    private static <T> T answering(Class<T> type, Map<String, Object> answers) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (self, method, unused) -> answers.get(method.getName())));
    }
}
