<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.rootvault</groupId>
    <artifactId>root-vault</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>backend-local</artifactId>
  <description>Keeps a vault in a folder.</description>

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
