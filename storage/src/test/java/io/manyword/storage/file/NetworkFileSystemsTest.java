package io.manyword.storage.file;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkFileSystemsTest {
    @ParameterizedTest
    @ValueSource(strings = {"nfs", "nfs4", "cifs", "SMBFS", "fuse.sshfs", "9p"})
    void refusesWithTheReasonAndTheOverride(String type) {
        assertThatThrownBy(() -> NetworkFileSystems.refuseType(type))
                .isInstanceOf(UnusableFileException.class)
                .hasMessageContainingAll("network file system (" + type + ")", "allowNetworkFileSystem(true)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ext4", "xfs", "tmpfs", "overlay", "apfs", "fuseblk"})
    void acceptsLocalOnes(String type) {
        assertThatCode(() -> NetworkFileSystems.refuseType(type)).doesNotThrowAnyException();
    }
}
