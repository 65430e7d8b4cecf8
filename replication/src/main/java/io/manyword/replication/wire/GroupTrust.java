package io.manyword.replication.wire;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import javax.naming.InvalidNameException;
import javax.naming.ldap.LdapName;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;

/**
 * Trusts a certificate that one of the authorities has signed, and that has the same organizational units as one's own. So
 * one authority can serve several groups.
 */
final class GroupTrust extends X509ExtendedTrustManager {
    private final X509ExtendedTrustManager signed;
    private final Set<String> units;

    GroupTrust(List<X509Certificate> authorities, X509Certificate own) throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        for (X509Certificate authority : authorities) {
            store.setCertificateEntry("authority-" + store.size(), authority);
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
        factory.init(store);
        signed = (X509ExtendedTrustManager) factory.getTrustManagers()[0];
        units = unitsOf(own);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
        signed.checkClientTrusted(ofThisGroup(chain), type);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket) throws CertificateException {
        signed.checkClientTrusted(ofThisGroup(chain), type, socket);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine) throws CertificateException {
        signed.checkClientTrusted(ofThisGroup(chain), type, engine);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
        signed.checkServerTrusted(ofThisGroup(chain), type);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket) throws CertificateException {
        signed.checkServerTrusted(ofThisGroup(chain), type, socket);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine) throws CertificateException {
        signed.checkServerTrusted(ofThisGroup(chain), type, engine);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return signed.getAcceptedIssuers();
    }

    private X509Certificate[] ofThisGroup(X509Certificate[] chain) throws CertificateException {
        if (!unitsOf(chain[0]).equals(units)) {
            throw new CertificateException("the certificate " + chain[0].getSubjectX500Principal()
                    + " is of another group, since its OU is not " + units);
        }
        return chain;
    }

    private static Set<String> unitsOf(X509Certificate certificate) throws CertificateException {
        try {
            return new LdapName(certificate.getSubjectX500Principal().getName())
                    .getRdns().stream()
                            .filter(part -> part.getType().equalsIgnoreCase("OU"))
                            .map(part -> String.valueOf(part.getValue()))
                            .collect(Collectors.toSet());
        } catch (InvalidNameException e) {
            throw new CertificateException(e);
        }
    }
}
