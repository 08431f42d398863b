<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.rootvault</groupId>
    <artifactId>root-vault</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>backend-gcs</artifactId>
  <description>Keeps a vault in Google Cloud Storage.</description>

  <dependencies>
    <dependency>
      <groupId>org.rootvault</groupId>
      <artifactId>vault-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.rootvault</groupId>
      <artifactId>vault-core</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>
</project>
