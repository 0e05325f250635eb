FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Pipeline.Host --use-current-runtime --no-self-contained -p:PublishDir=/app/

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# ffmpeg brings ffprobe. It only recommends the drivers that vaapi and qsv need, and Intel's runtime is for amd64 alone.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ffmpeg va-driver-all fonts-dejavu-core tzdata curl \
    && if [ "$(dpkg --print-architecture)" = amd64 ]; then apt-get install -y --no-install-recommends libmfx-gen1.2; fi \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o "$APP_UID" /data
COPY --from=build /app /opt/cfltrack
USER $APP_UID
# Inside a container this is not loopback, so the worker asks for a token: see docs/guide/access.md.
ENV ASPNETCORE_URLS=http://0.0.0.0:8080 ASPNETCORE_HTTP_PORTS= CFLTRACK_dataDirectory=/data CFLTRACK_MODELS=/data/models
VOLUME /data
EXPOSE 8080
HEALTHCHECK --start-period=60s CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/healthz"]
ENTRYPOINT ["/opt/cfltrack/cfltrack"]
CMD ["serve", "--config", "/config/cfltrack.yaml"]
