FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt "/source[postgres]" \
 && rm -r /source \
 && useradd --uid 1883 --home-dir /data windpump \
 && install -d -m 700 -o windpump /data
ENV XDG_DATA_HOME=/data
USER windpump
ENTRYPOINT ["windpump"]
